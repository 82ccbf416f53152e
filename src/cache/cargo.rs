//! Runs cargo, without a shell, and shows how far it has got.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use super::project::Project;
use crate::error::Error;
use crate::format::{self, tell};

/// They would make cargo build something else, or somewhere else.
const MISLEADING: [&str; 3] = ["IGNIDG_MECHANISMS", "IGNIDG_KERNELS_ONLY", "CARGO_BUILD_TARGET"];
/// A failure shows this many of cargo's last lines.
const SHOWN_LINES: usize = 12;
const SECONDS_BETWEEN_LINES: f64 = 10.0;

pub(super) struct Cargo(PathBuf);

impl Cargo {
    /// The one that `CARGO` names, or else that on the path or in rustup's place.
    pub fn find() -> Result<Self, Error> {
        let candidates: Vec<PathBuf> = match env::var_os("CARGO") {
            Some(named) => vec![named.into()],
            None => ["cargo".into()]
                .into_iter()
                .chain(env::home_dir().map(|home| home.join(".cargo/bin/cargo")))
                .collect(),
        };
        let runs = |path: &PathBuf| {
            Command::new(path).arg("--version").output().is_ok_and(|output| output.status.success())
        };
        let missing = || {
            Error::Input(
                "cargo, which would build it, does not run here; install Rust, or set CARGO to its path"
                    .into(),
            )
        };
        candidates.into_iter().find(runs).map(Self).ok_or_else(missing)
    }

    /// Returns the path of the binary. The network is tried only if a library is missing, and then other versions are.
    pub fn build(&self, project: &Project, target: &Path, shows_progress: bool) -> Result<PathBuf, Error> {
        let started = Instant::now();
        let attempt =
            |options: &[&str]| self.attempt(project, target, options, shows_progress.then_some(started));
        let mut result = attempt(&["--offline"]);
        if result.as_ref().is_err_and(|log| log.contains("offline")) {
            result = attempt(&[]).or_else(|online| {
                _ = fs::remove_file(project.folder.join("Cargo.lock"));
                attempt(&["--offline"]).map_err(|_| online + "\nIf this machine has no network, run `ignidg check` on the case once where there is one, with the same cache.")
            });
        }
        result.map_err(|log| Error::Failed(format!("the build failed; cargo's last lines were:\n{log}")))?;
        if shows_progress {
            tell(format!("built in {}", format::duration(started.elapsed().as_secs_f64())));
        }
        Ok(target.join("release").join(format!("{}{}", project.package, env::consts::EXE_SUFFIX)))
    }

    /// The error is the end of cargo's messages. With the time at which it `started`, it shows progress.
    fn attempt(
        &self,
        project: &Project,
        target: &Path,
        options: &[&str],
        started: Option<Instant>,
    ) -> Result<(), String> {
        let mut command = Command::new(&self.0);
        command.args(["build", "--release", "--color=never", "--target-dir"]).arg(target).args(options);
        MISLEADING.iter().fold(&mut command, |command, variable| command.env_remove(variable));
        command
            .current_dir(&project.folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| error.to_string())?;
        let mut lines = Vec::new();
        let mut last_shown = Instant::now();
        for line in child
            .stderr
            .take()
            .into_iter()
            .flat_map(|stream| BufReader::new(stream).split(b'\n'))
            .map_while(Result::ok)
        {
            let line = String::from_utf8_lossy(&line).into_owned();
            if let Some((started, package)) =
                started.zip(line.trim().strip_prefix("Compiling ").and_then(|rest| rest.split(' ').next()))
                && (package.starts_with("ignidg")
                    || last_shown.elapsed().as_secs_f64() > SECONDS_BETWEEN_LINES)
            {
                let what = if package == project.package { "the mechanism" } else { package };
                tell(format!("  {}: compiling {what}", format::duration(started.elapsed().as_secs_f64())));
                last_shown = Instant::now();
            }
            lines.push(line);
        }
        match child.wait().map_err(|error| error.to_string())? {
            status if status.success() => Ok(()),
            status => {
                Err(format!("{}\n({status})", lines[lines.len().saturating_sub(SHOWN_LINES)..].join("\n")))
            }
        }
    }
}
