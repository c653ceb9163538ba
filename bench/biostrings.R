# Usage: Rscript biostrings.R FASTA MISMATCHES MAX_LOOP OUTPUT
# Prints the seconds that findPalindromes alone takes, and writes 0-based intervals to OUTPUT.
# Assembly gaps are left out beforehand, as palfind leaves them out.
suppressMessages(library(Biostrings))
arguments <- commandArgs(trailingOnly = TRUE)
genome <- readDNAStringSet(arguments[1])[[1]]
gaps <- reduce(ranges(matchPattern("NNNNNNNNNN", genome)))
segments <- gaps(gaps, start = 1L, end = length(genome))

seconds <- 0
intervals <- NULL
for (index in seq_along(segments)) {
    segment <- subseq(genome, start(segments)[index], end(segments)[index])
    seconds <- seconds + system.time(gcFirst = FALSE, found <- findPalindromes(
        segment,
        min.armlength = 10, max.mismatch = as.integer(arguments[2]), max.looplength = as.integer(arguments[3])
    ))[["elapsed"]]
    offset <- start(segments)[index] - 1L
    intervals <- rbind(intervals, cbind(start(found) - 1L + offset, end(found) + offset))
}
write.table(intervals, arguments[4], sep = "\t", row.names = FALSE, col.names = FALSE)
cat(seconds, "\n")
