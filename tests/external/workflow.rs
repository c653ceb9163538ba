use crate::support::ROOT;
use crate::with_genomes;

#[test]
fn snakemake_equals_direct_runs_and_resumes() {
    let scratch = with_genomes();
    scratch
        .bash(r#"cp genomes/ecoli.fa "it's a \$(big) one;.fa"; gzip <human_x.fa >x.fa.gz; cp aav2_itr.fa ./-itr.fa"#)
        .ok();
    scratch.write("samples.tsv", "sample\tgenome\nbig one\tit's a $(big) one;.fa\n=x\tx.fa.gz\n007\t-itr.fa\n");
    scratch.write("config.yaml", "samples: samples.tsv\noptions: --k 1 --min-len 16\nshard_mb: 2\n");
    let snakemake = format!("snakemake -s '{ROOT}/workflow/Snakefile' --configfile config.yaml --cores 2");
    scratch.bash(&snakemake).ok();

    let mut expected = "sample\trecords\tbases\tbases_cut\thits\n".to_owned();
    for (sample, cell, genome, counts) in [
        ("big one", "big one", "genomes/ecoli.fa", "1\t4938920\t0"),
        ("=x", "'=x", "human_x.fa", "1\t100000\t55000"),
        ("007", "007", "aav2_itr.fa", "1\t145\t0"),
    ] {
        let direct = scratch.palfind(&format!("--k 1 --min-len 16 {genome}"), "").ok();
        let bed = format!("'results/{sample}.bed.gz'");
        assert!(scratch.bash(&format!("tabix -l {bed} | xargs -r tabix {bed}")).ok() == direct);
        expected += &format!("{cell}\t{counts}\t{}\n", direct.lines().count());
    }
    assert_eq!(scratch.bash("cut -f1,3-6 results/summary.tsv").ok(), expected);

    let mut records = Vec::new();
    for (cell, genome) in [("big one", "genomes/ecoli.fa"), ("'=x", "human_x.fa"), ("007", "aav2_itr.fa")] {
        let direct = scratch.palfind(&format!("--k 1 --min-len 16 -f records {genome}"), "").ok();
        records.extend(direct.lines().skip(1).map(|row| format!("{cell}\t{}\n", row.split_once('\t').unwrap().1)));
    }
    assert_eq!(scratch.bash("tail -n+2 results/records.tsv | cut -f1,3-").ok(), records.concat());

    let multiqc = "multiqc --strict --no-version-check --quiet results; cut -f1 multiqc_data/multiqc_palfind*.txt";
    assert!(scratch.bash(multiqc).ok().contains("big one"));

    // A killed job leaves nothing under its final name, so that is the state to resume from.
    let script =
        format!("rm results/summary.tsv 'results/big one.bed.gz'* 'results/shards/big one/2-of-3'.*; {snakemake} 2>&1");
    assert_eq!(scratch.bash(&script).ok().matches("localrule search:").count(), 1);
    assert_eq!(scratch.bash("cut -f1,3-6 results/summary.tsv").ok(), expected);
}

#[test]
fn the_array_script_equals_a_single_run() {
    let script = format!(
        "for task in 1 2 3; do
            SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=3 bash '{ROOT}/workflow/array.sbatch' human_x.fa 'my parts' --k 1
        done
        cat 'my parts'/*.bed"
    );
    let scratch = with_genomes();
    assert_eq!(scratch.bash(&script).ok(), scratch.palfind("--k 1 human_x.fa", "").ok());
    scratch.bash(&script.replace("COUNT=3", "COUNT=4")).fails(2, &["another number of shards"]);
}
