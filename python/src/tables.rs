//! Stops the build if the generated `_tables.py` lacks an option or a field of the library.

use palfind::{Field, Options};

const TABLES: &[u8] = include_bytes!("../palfind/_tables.py");

/// Whether a line of the tables starts with these parts.
const fn has_line(parts: [&str; 3]) -> bool {
    let mut rest = TABLES;
    while let [first, after @ ..] = rest {
        rest = after;
        if *first == b'\n' && starts_with(rest, parts) {
            return true;
        }
    }
    false
}

const fn starts_with(mut text: &[u8], parts: [&str; 3]) -> bool {
    let mut number = 0;
    while number < parts.len() {
        let mut part = parts[number].as_bytes();
        while let ([wanted, more @ ..], [found, after @ ..]) = (part, text) {
            if *wanted != *found {
                return false;
            }
            (part, text) = (more, after);
        }
        number += 1;
    }
    !text.is_empty()
}

const _: () = {
    let (mut options, mut fields, mut has_all) = (Options::ALL, Field::ALL, true);
    while let [option, others @ ..] = options {
        (options, has_all) = (others, has_all && has_line(["    ", option.name, ": "]));
    }
    while let [field, others @ ..] = fields {
        (fields, has_all) = (others, has_all && has_line(["    def ", field.name(), "("]));
    }
    assert!(has_all, "run: cargo run --example python-tables > python/palfind/_tables.py");
};
