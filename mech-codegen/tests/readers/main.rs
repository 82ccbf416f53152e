//! The readers and the generator, on one small mechanism in three formats.

mod building;
mod flaws;
mod formats;
mod fuzz;
mod generated;
mod plog;
mod refusals;

use mech_codegen::{InputError, Loaded, Source};

const YAML: &str = include_str!("../data/small.yaml");
const CHEMKIN: &str = include_str!("../data/small.inp");
const CTML: &str = include_str!("../data/small.xml");
const FORMATS: [(&str, &str); 3] = [("m.yaml", YAML), ("m.inp", CHEMKIN), ("m.xml", CTML)];

/// Loads the first of some files.
fn load_files(files: &[(&str, &[u8])]) -> Result<Loaded, InputError> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Source::parse(files[0].0).relative_to(folder.path(), &[]).load(&[])
}

fn load(name: &str, content: impl AsRef<[u8]>) -> Result<Loaded, InputError> {
    load_files(&[(name, content.as_ref())])
}

fn fingerprint(name: &str, content: impl AsRef<[u8]>) -> u64 {
    load(name, content).unwrap().mechanism.fingerprint()
}

fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from}");
    text.replace(from, to)
}

/// The fingerprint of a file that must draw exactly one warning, with these words.
fn fingerprint_despite(words: &str, name: &str, text: &str) -> u64 {
    let loaded = load(name, text).unwrap();
    assert!(matches!(&loaded.warnings[..], [only] if only.contains(words)), "{:?}", loaded.warnings);
    loaded.mechanism.fingerprint()
}

/// A file as Cantera YAML.
fn converted(name: &str, text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    Source::parse(name).relative_to(folder.path(), &[]).convert(&[]).unwrap().0
}
