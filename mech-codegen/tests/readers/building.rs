//! `Builder`, run as cargo runs a build script: in the package's folder, with the user's in `PWD`.

use std::path::Path;
use std::process::Command;

use super::*;

const LIST: &str = "READERS_TEST_MECHANISMS";
const IMPORTER: &str = "phases: [{name: g, thermo: ideal-gas, species: [{base.yaml/species: all}]}]";

/// The builder reads its environment, so this test runs copies of itself as the build script.
#[test]
fn a_build_finds_and_watches_the_files_that_the_user_means() {
    if std::env::var_os(LIST).is_some() {
        return mech_codegen::Builder::new().overridden_by(LIST).build();
    }
    imports_come_from_the_user_s_folder();
    a_comma_may_be_part_of_a_path();
    only_a_mechanism_s_own_folder_is_watched();
}

/// The paths that the script tells cargo to watch, relative to the user's folder, and `$PWD` if that counts.
fn watched(files: &[(&str, &str)], list: &str) -> Vec<String> {
    let user = tempfile::tempdir().unwrap();
    let package = tempfile::tempdir().unwrap();
    std::fs::write(package.path().join("base.yaml"), "a decoy").unwrap();
    for (name, text) in files {
        let path = user.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["a_build_finds_and_watches", "--nocapture"])
        .current_dir(package.path())
        .envs([("OUT_DIR", package.path()), ("PWD", user.path()), ("CANTERA_DATA", Path::new("data"))])
        .env(LIST, list.replace('@', user.path().to_str().unwrap()))
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && !printed.contains("cargo::error"), "{printed}");
    let prefix = format!("cargo::rerun-if-changed={}/", user.path().display());
    let mut paths: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix(&prefix)).collect();
    paths.extend(printed.contains("rerun-if-env-changed=PWD").then_some("$PWD"));
    paths.into_iter().map(str::to_owned).collect()
}

fn imports_come_from_the_user_s_folder() {
    let importer = [("a/m.yaml", IMPORTER), ("a/case.yaml", ""), ("data/other", "")];
    let with = |base| watched(&[&importer[..], &[(base, YAML)]].concat(), "@/a/m.yaml");
    assert_eq!(with("base.yaml"), ["a/m.yaml", "base.yaml", "$PWD"]);
    assert_eq!(with("data/base.yaml"), ["a/m.yaml", "data/base.yaml", "$PWD"]);
    assert_eq!(with("a/base.yaml"), ["a/m.yaml", "a/base.yaml"]);
}

fn a_comma_may_be_part_of_a_path() {
    let files = [("1,3-diene, v2.yaml", YAML), ("m.inp", CHEMKIN), ("t,1", ""), ("t2", ""), ("case", "")];
    assert_eq!(watched(&files, "@/1,3-diene, v2.yaml#gas,@/m.inp,"), ["1,3-diene, v2.yaml", "m.inp"]);
    assert_eq!(watched(&files, "m.inp#thermo=t,1,m.inp#thermo=t2"), ["m.inp", "t,1", "m.inp", "t2", "$PWD"]);
}

fn only_a_mechanism_s_own_folder_is_watched() {
    assert_eq!(watched(&[("a/m.yaml", YAML)], "@/a/m.yaml"), ["a/m.yaml", "a"]);
    assert_eq!(watched(&[("a/m.yaml", YAML), ("a/results/final.csv", "")], "@/a/m.yaml"), ["a/m.yaml"]);
}
