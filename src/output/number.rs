//! Numbers as text. A line is put together on the stack with copies of fixed size, since formatting
//! field by field through `itoa` took as long as the search.

const EIGHT_DIGITS: usize = 100_000_000;

/// Up to 255 bytes of text.
pub(super) struct Line {
    bytes: [u8; 256 + 8],
    len: u8,
}

impl Line {
    #[inline(always)]
    pub fn new() -> Self {
        Self { bytes: [0; _], len: 0 }
    }

    #[inline(always)]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }

    /// Appends up to eight bytes.
    #[inline(always)]
    pub fn push<const LEN: usize>(&mut self, bytes: [u8; LEN]) {
        self.push_first(bytes, LEN as u8);
    }

    #[inline(always)]
    fn push_first<const LEN: usize>(&mut self, bytes: [u8; LEN], count: u8) {
        self.bytes[usize::from(self.len)..][..LEN].copy_from_slice(&bytes);
        self.len += count;
    }

    #[inline(always)]
    pub fn push_number(&mut self, number: usize) {
        if number < 100 {
            let is_short = u8::from(number < 10);
            let digits = u16::from_le_bytes([b'0' + number as u8 / 10, b'0' + number as u8 % 10]);
            return self.push_first((digits >> (8 * is_short)).to_le_bytes(), 2 - is_short);
        }
        if number < EIGHT_DIGITS {
            return self.push_digits(number, false);
        }
        let leading = number / EIGHT_DIGITS;
        if leading >= EIGHT_DIGITS {
            self.push_digits(leading / EIGHT_DIGITS, false);
        }
        self.push_digits(leading % EIGHT_DIGITS, leading >= EIGHT_DIGITS);
        self.push_digits(number % EIGHT_DIGITS, true);
    }

    #[inline(always)]
    fn push_digits(&mut self, number: usize, keeps_zeros: bool) {
        let digits = eight_digits(number);
        let zeros = if keeps_zeros { 0 } else { digits.trailing_zeros() as u8 / 8 };
        self.push_first(((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros)).to_le_bytes(), 8 - zeros);
    }
}

/// Writes a number and the byte that follows it.
pub(super) fn push_number(out: &mut Vec<u8>, number: usize, then: u8) {
    let mut line = Line::new();
    line.push_number(number);
    line.push([then]);
    out.extend_from_slice(line.as_bytes());
}

/// A digit in each byte, the leading one lowest: halves, then quarters, then eighths, side by side.
#[inline(always)]
fn eight_digits(number: usize) -> u64 {
    let halves = (number / 10_000) as u64 | ((number % 10_000) as u64) << 32;
    let hundreds = (halves * 10_486) >> 20 & 0x7f_0000_007f;
    let quarters = hundreds | (halves - hundreds * 100) << 16;
    let tens = (quarters * 103) >> 10 & 0xf_000f_000f_000f;
    tens | (quarters - tens * 10) << 8
}

#[cfg(test)]
mod tests {
    #[test]
    fn equals_the_standard_library() {
        let around_powers =
            (0..=usize::MAX.ilog10()).flat_map(|power| (0..3).map(move |step| 10usize.pow(power) + step - 1));
        for number in (0..10_000).flat_map(|half| [half, half * 10_001]).chain(around_powers).chain([usize::MAX]) {
            let mut out = b"x".to_vec();
            super::push_number(&mut out, number, b';');
            assert_eq!(out, format!("x{number};").as_bytes());
        }
    }
}
