//! Runs palfind and other programs in a scratch directory.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const PALFIND: &str = env!("CARGO_BIN_EXE_palfind");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub fn project_file(path: &str) -> String {
    fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

/// The fields of each row of a table in `test-data`.
pub fn table(name: &str) -> Vec<Vec<String>> {
    let text = project_file(&format!("test-data/{name}"));
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// The SIMD back ends that this CPU has.
pub fn back_ends() -> Vec<&'static str> {
    #[cfg(target_arch = "x86_64")]
    let wider = [("avx2", is_x86_feature_detected!("avx2")), ("avx512", is_x86_feature_detected!("avx512vbmi2"))];
    #[cfg(not(target_arch = "x86_64"))]
    let wider: [(&str, bool); 0] = [];
    ["portable"].into_iter().chain(wider.into_iter().filter(|(_, has)| *has).map(|(name, _)| name)).collect()
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Outcome {
    /// The output of a successful run.
    #[track_caller]
    pub fn ok(&self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, phrases: &[&str]) {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in {:?}", self.stderr);
        }
    }
}

/// A directory that starts with the FASTA files of `test-data`.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        for name in ["human_x.fa", "ecoli.fa", "aav2_itr.fa"] {
            scratch.write(name, project_file(&format!("test-data/{name}")));
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs palfind with arguments that are separated by spaces.
    pub fn palfind(&self, arguments: &str, stdin: impl AsRef<[u8]>) -> Outcome {
        self.run(Command::new(PALFIND).args(arguments.split_whitespace()), stdin.as_ref())
    }

    /// The same with no standard input, on one SIMD back end.
    pub fn palfind_on(&self, back_end: &str, arguments: &str) -> Outcome {
        self.run(Command::new(PALFIND).args(arguments.split_whitespace()).env("PALFIND_SIMD", back_end), b"")
    }

    /// Runs a Bash script that stops at the first failure, with palfind on its path.
    #[cfg(unix)]
    pub fn bash(&self, script: &str) -> Outcome {
        let directory = std::path::Path::new(PALFIND).parent().unwrap().display();
        let path = format!("{directory}:{}", std::env::var("PATH").unwrap());
        self.run(Command::new("bash").args(["-euo", "pipefail", "-c", script]).env("PATH", path), b"")
    }

    fn run(&self, command: &mut Command, stdin: &[u8]) -> Outcome {
        let piped =
            command.current_dir(self.0.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A run that fails may not read it all.
            scope.spawn(move || drop(pipe.write_all(stdin)));
            child.wait_with_output().unwrap()
        });
        Outcome {
            status: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}
