use serde_json::Value;

use crate::dna::random_dna;
use crate::support::Scratch;

/// The values are ViennaRNA's; the Python tests compare thousands more.
#[test]
fn energy_is_that_of_the_structure_as_drawn() {
    let scratch = Scratch::new();
    let last_columns = |arguments: &str, sequence: &str| {
        let tsv = scratch.palfind(&format!("-r --longest -f tsv {arguments}"), sequence).ok();
        tsv.lines().skip(1).map(|line| line.splitn(17, '\t').last().unwrap().to_owned()).collect::<String>()
    };
    let (stem, hairpin) = ("--k 1 --min-arm 8 --max-spacer 7 --trim", "CAGATCGCATCCCCCCCATGCGAACTG");
    assert_eq!(last_columns(&format!("{stem} --energy rna"), hairpin), "(((.((((((.......)))))).)))\t-8.50");
    assert_eq!(
        last_columns(&format!("{stem} --energy dna --max-energy -6.10"), hairpin),
        "(((.((((((.......)))))).)))\t-6.10"
    );
    assert_eq!(last_columns(&format!("{stem} --energy dna --max-energy -9"), hairpin), "");
    assert_eq!(last_columns("-l 10 --energy dna", "GGGNATTCCC"), "(((....)))\t");
    assert_eq!(last_columns("-l 10 --energy dna --max-energy 99", "GGGNATTCCC"), "");
    for (format, phrase) in
        [("gff3", ";energy=-6.10\n"), ("jsonl", "\"energy\":-6.10}"), ("pretty", "energy -6.10 kcal/mol")]
    {
        assert!(scratch.palfind(&format!("-r {stem} --energy dna -f {format}"), hairpin).ok().contains(phrase));
    }
}

#[test]
fn random_dna_is_as_rich_as_its_shuffles_however_its_composition_drifts() {
    let (scratch, dna) = (Scratch::new(), random_dna(400_000, 1));
    let mut rng = fastrand::Rng::with_seed(2);
    let poor_in_gc: String = dna
        .chars()
        .enumerate()
        .map(
            |(index, base)| {
                if index / 20_000 % 2 == 0 && rng.u8(..3) > 0 { ['A', 'T'][base as usize / 4 % 2] } else { base }
            },
        )
        .collect();
    for sequence in [dna, poor_in_gc] {
        let outcome = scratch
            .palfind("-r --k 1 --min-arm 9 --max-spacer 100 --shuffles 4 --summary s.json --plot a.svg", &sequence);
        assert_eq!(outcome.ok(), scratch.palfind("-r --k 1 --min-arm 9 --max-spacer 100", &sequence).ok());
        let file = serde_json::from_str::<Value>(&scratch.read("s.json")).unwrap()["files"][0].take();
        assert!(
            (0.9..1.1).contains(&file["enrichment"].as_f64().unwrap()) && file["expected_sd"].as_f64().unwrap() > 0.0,
            "{file}"
        );
        assert!(outcome.stderr.contains("expected by chance") && scratch.read("a.svg").contains("in the input"));
    }
}

#[test]
fn the_energy_of_a_long_loop_follows_its_length_and_needs_every_base() {
    let energy = |middle: &str| {
        let letters = format!("GCCGATGCAGCG{0}{middle}{0}CGCTGCATCGGC", "A".repeat(20));
        let row =
            Scratch::new().palfind("-r --min-arm 12 --max-spacer 9000 --energy rna --longest -f tsv", letters).ok();
        row.trim_end_matches('\n').rsplit('\t').next().unwrap().parse::<f64>().ok()
    };
    // Jacobson and Stockmayer: 1.75 RT for each factor of e.
    for len in [64, 65, 5000] {
        let gain = energy(&"A".repeat(len - 40)).unwrap() - energy("").unwrap();
        assert!((gain - 1.07856 * (len as f64 / 40.0).ln()).abs() < 0.011, "{len}");
    }
    assert_eq!(energy(&format!("{0}R{0}", "A".repeat(900))), None);
}
