//! Measures the paper's algorithms on whole strings, on one thread, and prints Markdown tables.
//! Every answer is checked against another algorithm's.

use std::time::Instant;

use palfind::convolution::{cconv, kconv};
use palfind::internals::lcew_costs;
use palfind::{Algorithm, Alphabet, Error, Query, radii};

const THICK: f64 = 0.25;

/// The best of up to five runs, in seconds, and the result.
fn timed<T>(run: impl Fn() -> Result<T, Error>) -> Result<(f64, T), Error> {
    let (mut best, mut total, mut runs) = (f64::INFINITY, 0.0, 0);
    loop {
        let started = Instant::now();
        let result = run()?;
        let seconds = started.elapsed().as_secs_f64();
        (best, total, runs) = (best.min(seconds), total + seconds, runs + 1);
        if runs == 5 || total > 1.0 {
            return Ok((best, result));
        }
    }
}

fn periodic(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// A worst case: most stems are long, end inside the text, and pass this share of wildcards, which
/// rarely face each other.
fn repeat(len: usize, wildcard_share: f64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text: Vec<u8> = (0..len).map(|_| if rng.f64() < wildcard_share { b'?' } else { b'a' }).collect();
    text[len / 20..][..2].fill(b'b');
    text[len - len / 20..][..2].fill(b'c');
    text
}

/// The exponent of the growth from one point to another.
fn exponent((small, small_time): (usize, f64), (large, large_time): (usize, f64)) -> f64 {
    (large_time / small_time).ln() / (large as f64 / small as f64).ln()
}

fn growth_in_length() -> Result<(), Error> {
    println!(
        "| Algorithm | Share of wildcards | k | n | Time at n, 4n, 16n (ms) | Measured growth | Paper's bound |\n|---|---|---|---|---|---|---|"
    );
    for (algorithm, wildcards, mismatches, first_len, bound) in [
        (Algorithm::Naive, 0.0, 1, 2_000, "n²"),
        (Algorithm::Lce, 0.0, 1, 100_000, "n(k + G) = n"),
        (Algorithm::Lce, THICK, 1, 2_000, "n(k + G) = n²"),
        (Algorithm::Lcew, THICK, 0, 4_000, "n √(G log n) = n^1.5 √log n"),
        (Algorithm::Precise, THICK, 0, 25_000, "n^1.5 √log n"),
        (Algorithm::Precise, THICK, 1, 25_000, "n^1.5 √log n"),
        (Algorithm::Approx, THICK, 0, 4_000, "n log² n / ε"),
        (Algorithm::Approx, THICK, 1, 4_000, "n log² n / ε"),
        (Algorithm::Approx, 0.0, 1, 4_000, "n k^(2/3) polylog n / ε"),
    ] {
        let query = Query::new().alphabet(Alphabet::Text).mismatches(mismatches);
        let slack = if algorithm == Algorithm::Approx { 1.1 } else { 1.0 };
        let mut points = Vec::new();
        for len in [first_len, 4 * first_len, 16 * first_len] {
            let text = repeat(len, wildcards);
            let (seconds, found) = timed(|| radii(&text, &query.clone().algorithm(algorithm)))?;
            let other = if algorithm == Algorithm::Lce { Algorithm::Precise } else { Algorithm::Scan };
            let exact = radii(&text, &query.clone().algorithm(other))?;
            assert!(
                found.iter().zip(exact).all(|(&found, exact)| found <= exact && exact as f64 <= slack * found as f64)
            );
            points.push((len, seconds));
        }
        let times: Vec<String> = points.iter().map(|(_, seconds)| format!("{:.0}", seconds * 1e3)).collect();
        let (name, growth) = (format!("{algorithm:?}").to_lowercase(), exponent(points[0], points[2]));
        println!(
            "| {name} | {wildcards} | {mismatches} | {first_len} | {} | n^{growth:.2} | {bound} |",
            times.join(", ")
        );
    }
    Ok(())
}

fn lcew_against_tradeoff() -> Result<(), Error> {
    let text = repeat(20_000, THICK);
    let exact = radii(&text, &Query::new().alphabet(Alphabet::Text))?;
    println!(
        "\n`lcew` with n = 20,000 and G near 3,750:\n\n| T | Table (MB) | Building (ms) | Query (ns) |\n|---|---|---|---|"
    );
    for tradeoff in [4, 16, 64, 256, 1024] {
        let costs = lcew_costs(&text, tradeoff)?;
        assert!(costs.radii == exact);
        let (megabytes, query) = (costs.table_bytes as f64 / 1e6, costs.querying.as_nanos() as usize / exact.len());
        println!("| {tradeoff} | {megabytes:.1} | {} | {query} |", costs.building.as_millis());
    }
    Ok(())
}

fn precise_against_block_size() -> Result<(), Error> {
    let text = repeat(200_000, THICK);
    let query = Query::new().alphabet(Alphabet::Text).mismatches(1).algorithm(Algorithm::Precise);
    let (default, exact) = timed(|| radii(&text, &query))?;
    println!("\n`precise` with n = 200,000, where the paper's √(n log n) is 1,876:\n\n| U | Time (ms) |\n|---|---|");
    for block_size in [1_876, 7_500, 15_000, 30_000, 60_000, 200_000] {
        let (seconds, found) = timed(|| radii(&text, &query.clone().block_size(block_size)))?;
        assert!(found == exact);
        println!("| {block_size} | {:.0} |", seconds * 1e3);
    }
    println!("| default | {:.0} |", default * 1e3);
    Ok(())
}

fn kconv_against_mismatches() -> Result<(), Error> {
    const LEN: usize = 1 << 19;
    const LIMITS: [usize; 6] = [1, 4, 16, 64, 256, 1024];
    let mut rng = fastrand::Rng::with_seed(1);
    let random: Vec<u8> = (0..LEN).map(|_| rng.u8(b'a'..=b'p')).collect();
    let mut changed = |changes: usize, mut text: Vec<u8>| {
        (0..changes).for_each(|_| text[rng.usize(..LEN)] = b'z');
        text
    };
    let texts = [
        ("random", random.clone()),
        ("period 7", periodic(b"abcdefg", LEN)),
        ("period 7, 200 changes", changed(200, periodic(b"abcdefg", LEN))),
        ("period 7, 2,000 changes", changed(2000, periodic(b"abcdefg", LEN))),
        ("period 7, 20,000 changes", changed(20_000, periodic(b"abcdefg", LEN))),
        ("period 1,000, 200 changes", changed(200, periodic(&random[..1000], LEN))),
    ];
    println!("\n`kconv` of a text of 2¹⁹ symbols with itself, in ms:\n");
    println!(
        "| Text | k = {} | `cconv` | Growth | Steepest step |\n{}|",
        LIMITS.map(|limit| limit.to_string()).join(" | "),
        "|---".repeat(10)
    );
    for (name, text) in texts {
        let (full_seconds, full) = timed(|| cconv(&text, &text, None))?;
        let mut points = Vec::new();
        for limit in LIMITS {
            let (seconds, capped) = timed(|| kconv(&text, &text, limit))?;
            assert!(capped.into_iter().eq(full.iter().map(|&count| count.min(limit as u32 + 1))));
            points.push((limit, seconds));
        }
        let steepest = points.windows(2).map(|pair| exponent(pair[0], pair[1])).fold(0.0, f64::max);
        let times: Vec<String> = points.iter().map(|(_, seconds)| format!("{:.0}", seconds * 1e3)).collect();
        let growth = exponent(points[0], points[LIMITS.len() - 1]);
        println!("| {name} | {} | {:.0} | k^{growth:.2} | k^{steepest:.2} |", times.join(" | "), full_seconds * 1e3);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    growth_in_length()?;
    lcew_against_tradeoff()?;
    precise_against_block_size()?;
    Ok(kconv_against_mismatches()?)
}
