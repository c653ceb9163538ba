//! The sizes into which a search divides its work.

/// They change speed and memory, and tests shrink them so that short texts cross every border. Only the last
/// three change what is found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// Bytes in which an input's format must show.
    pub sniff_bytes: usize,
    /// Bytes of input that one worker parses.
    pub chunk: usize,
    /// Bytes in which the end of a chunk is first looked for.
    pub boundary_window: usize,
    /// Bases of 2bit that are decoded at a time.
    pub two_bit_bases: usize,

    /// Letters gathered before they are packed, so that reads share the cost of a call.
    pub gathered: usize,
    /// A block has two to this power positions, and at least 2⁹.
    pub block_bits: u32,
    /// A batch is closed after the record that takes it to this many positions, or to this many records.
    pub batch: usize,
    pub batch_records: usize,
    /// Bytes of batches that wait for their tiles, for each thread and for four more.
    pub waiting_bytes: usize,

    /// Words of tiles' hits kept until their batch is complete. Further tiles are searched twice.
    pub max_kept_words: usize,
    /// Hits sorted in memory. More go to a temporary file.
    pub sorted_hits: usize,
    /// Hits handed on at a time: few enough for the allocator to reuse their memory.
    pub delivered_hits: usize,
    /// Up to this many overlapping hits are settled by picking the best again and again.
    pub small_cluster: usize,
    /// The starts among which a first long arm is looked for: see `Plan::samples_records`.
    pub sampled_starts: usize,
    /// How far a shard first looks for the end of a cluster.
    pub cluster_margin: usize,
    /// Positions between two running counts of a sequence's composition.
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
    /// Centres filtered in one go: their planes stay in the first-level cache.
    pub filtered_centres: usize,
    /// Fewer centres than this are not worth a stripe, which takes as long half empty as full.
    pub min_stripe: usize,
    /// Middles in one job of the far pass's scan, and the fewest positions in one of its seeds.
    pub scan_job: usize,
    pub seed_job: usize,
    /// Scales the estimated cost of exact seeds: 0 takes them wherever they can serve.
    pub seed_cost: f64,
    /// Shorter exact seeds are mostly noise.
    pub min_seed_kmer: usize,
    /// The positions that seeds leave to the scan together: one vector of centres.
    pub cell: usize,
    /// With more inner depths than this, a window is scanned for where its stems begin.
    pub few_depths: usize,
    /// Words hashed and looked up in one go, at most 256: their hashes stay in the first-level cache.
    pub kmer_group: usize,

    /// Short records share a tile of the gapped search until it has this many positions.
    pub shared_tile: usize,
    /// Rows in one leg of an alignment, at most 4,096: they fit the second-level cache, and their scores 16 bits.
    pub leg: usize,
    /// A tile of the gapped search follows an arm this far from its seed, or for four times the least arm.
    pub tile_arm: usize,
    /// About how many positions are shuffled together, at most 1,000.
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
            filtered_centres: 1 << 14,
            min_stripe: 10_000,
            scan_job: 1 << 15,
            seed_job: 1 << 18,
            seed_cost: 1.0,
            min_seed_kmer: 8,
            cell: 512,
            few_depths: 16,
            kmer_group: 256,
            shared_tile: 1 << 17,
            leg: 4096,
            tile_arm: 1 << 16,
            shuffled_stretch: 1000,
        }
    }
}
