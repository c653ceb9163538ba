//! Every compression that palfind reads.

use std::io::{Read, Write};

pub const COMPRESSIONS: [&str; 5] = ["gzip", "BGZF", "bzip2", "xz", "zstd"];

pub fn compress(compression: &str, bytes: &[u8]) -> Vec<u8> {
    let mut compressed = Vec::new();
    match compression {
        "gzip" => flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()).read_to_end(&mut compressed),
        "bzip2" => bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()).read_to_end(&mut compressed),
        "xz" => liblzma::read::XzEncoder::new(bytes, 0).read_to_end(&mut compressed),
        "zstd" => zstd::stream::read::Encoder::new(bytes, 1).unwrap().read_to_end(&mut compressed),
        "BGZF" => {
            let mut writer = noodles::bgzf::io::Writer::new(&mut compressed);
            writer.write_all(bytes).and_then(|()| writer.try_finish()).map(|()| 0)
        }
        other => panic!("unknown compression {other}"),
    }
    .unwrap();
    compressed
}
