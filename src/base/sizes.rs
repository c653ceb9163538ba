//! The sizes into which a search divides its work.

/// These sizes affect speed and memory; only the last three fields can change which hits are found. Tests shrink the
/// sizes so that short texts cross every kind of border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// How many bytes at the start of an input are examined to detect its format.
    pub sniff_bytes: usize,
    /// Bytes of input that one worker parses.
    pub chunk: usize,
    /// Bytes first searched for a record boundary at which to end a chunk. The window grows if it has none.
    pub boundary_window: usize,
    /// Bases of 2bit that are decoded at a time.
    pub two_bit_bases: usize,

    /// Letters buffered before they are packed, so that many short reads share one call of the packing kernel.
    pub gathered: usize,
    /// The base-2 logarithm of the number of positions in a block; at least 9.
    pub block_bits: u32,
    /// A batch is closed after the record that takes it to this many positions, or to this many records.
    pub batch: usize,
    pub batch_records: usize,
    /// The batches that wait for their search to finish may use this many bytes times (threads + 4).
    pub waiting_bytes: usize,

    /// Memory, in 64-bit words, for the hits that tiles keep until their batch is complete. Beyond it, tiles drop their
    /// hits and are searched again later.
    pub max_kept_words: usize,
    /// The most hits that are sorted in memory. More are sorted through a temporary file.
    pub sorted_hits: usize,
    /// Hits passed to the next stage at a time: few enough for the allocator to reuse their memory.
    pub delivered_hits: usize,
    /// The largest cluster of overlapping hits that is resolved by repeatedly picking the best, without sorting.
    pub small_cluster: usize,
    /// Start positions sampled in a long record to get a lower bound on its longest arm: see `Plan::samples_records_first`.
    pub sampled_starts: usize,
    /// Positions that a shard first searches beyond its own range to find where a cluster of overlapping hits ends.
    pub cluster_margin: usize,
    /// Positions between two cumulative counts of a sequence's composition: see `RunningCounts`.
    pub count_step: usize,

    /// Upper limits on the sizes that are derived from the query: see `Tiling`.
    pub max_tile: usize,
    pub max_near_depths: usize,
    pub max_followed_pairs: usize,
    pub max_hits_per_tile: usize,
    pub max_words_per_stem: usize,
    pub max_shared_words: usize,
    /// A tile this short is not divided further, however many hits it has.
    pub min_tile: usize,
    /// Centres that the scan filters at a time: few enough for their planes to stay in the first-level cache.
    pub centres_per_filter_run: usize,
    /// The fewest centres worth transposing into a stripe, which takes as long to filter half empty as full.
    pub min_stripe: usize,
    /// Job sizes in the pass for wide spacers: stem midpoints per scan job, and the fewest positions per seeding job.
    pub scan_job: usize,
    pub seed_job: usize,
    /// A factor on the estimated cost of exact seeding against scanning. With 0, seeds are used wherever possible.
    pub seed_cost: f64,
    /// The shortest k-mer used as an exact seed. Shorter k-mers mostly match at random.
    pub min_seed_kmer: usize,
    /// Where ambiguous bases prevent seeding, positions are scanned in cells of this many: one vector of centres.
    pub cell: usize,
    /// If a stem may begin at more depths than this (its spacer may vary widely), a scan finds where stems begin.
    pub max_walked_depths: usize,
    /// K-mers hashed and looked up at a time, at most 256: their hashes stay in the first-level cache.
    pub kmer_group: usize,

    /// Short records share a tile of the gapped search until it has this many positions.
    pub shared_tile: usize,
    /// Dynamic programming rows in one leg (section) of an alignment. At most 4,096, so that the rows fit the
    /// second-level cache and their scores fit 16 bits.
    pub leg: usize,
    /// A gapped-search tile extends an arm this many positions from its seed, or four times the minimum arm if more.
    pub tile_arm: usize,
    /// The approximate length of the stretches that are each shuffled separately; at most 1,000.
    pub shuffled_stretch: usize,
}

impl Default for Sizes {
    fn default() -> Self {
        Self {
            sniff_bytes: 1 << 16,
            chunk: 1 << 20,
            boundary_window: 1 << 10,
            two_bit_bases: 1 << 16,
            gathered: 1 << 12,
            block_bits: 18,
            batch: 1 << 20,
            batch_records: 1 << 13,
            waiting_bytes: 1 << 20,
            max_kept_words: 1 << 21,
            sorted_hits: 1 << 18,
            delivered_hits: 1 << 10,
            small_cluster: 512,
            sampled_starts: 1 << 12,
            cluster_margin: 1 << 14,
            count_step: 512,
            max_tile: usize::MAX,
            max_near_depths: usize::MAX,
            max_followed_pairs: usize::MAX,
            max_hits_per_tile: usize::MAX,
            max_words_per_stem: usize::MAX,
            max_shared_words: usize::MAX,
            min_tile: 256,
            centres_per_filter_run: 1 << 14,
            min_stripe: 10_000,
            scan_job: 1 << 15,
            seed_job: 1 << 18,
            seed_cost: 1.0,
            min_seed_kmer: 8,
            cell: 512,
            max_walked_depths: 16,
            kmer_group: 256,
            shared_tile: 1 << 17,
            leg: 4096,
            tile_arm: 1 << 16,
            shuffled_stretch: 1000,
        }
    }
}
