/* Rust's standard library takes its random numbers from this function, which Wine has only from version 8.8 on. */
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T len) {
    return RtlGenRandom(bytes, len);
}
