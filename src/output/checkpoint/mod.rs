//! Checkpoints. `docs/long-runs.md` gives the format.

mod migration;
mod progress;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::error::Error;
use crate::frame::Frame;
use crate::mesh::Point;
use crate::output::files::AtomicFile;
use crate::output::folder::{self, CHECKPOINTS};
use crate::output::logs::Lengths;
use crate::physics::Thermodynamics;
use crate::time::Progress;

const MAGIC: &[u8; 8] = b"IGNIDGCK";
const VERSION: u32 = 2;
const MAX_HEADER_BYTES: u32 = 1 << 30;

/// What a case must share with a checkpoint to continue from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    mechanism: String,
    mesh: String,
    order: usize,
    thermodynamics: String,
}

impl Identity {
    pub fn of(case: &Case) -> Self {
        let record = case.record();
        let thermodynamics =
            Thermodynamics::NAMED.iter().find(|named| named.1 == case.physics.thermodynamics);
        let symmetry = case
            .mesh
            .symmetry()
            .radial_axis()
            .map(|_| format!(" {}", case.mesh.symmetry().name()))
            .unwrap_or_default();
        Self {
            mechanism: format!("{} species, {:016x}", record.species, case.mechanism().fingerprint()),
            mesh: format!(
                "{}D{symmetry}, {} cells, {:08x}",
                record.dimension,
                case.mesh.base().cell_count(),
                case.mesh.base().fingerprint()
            ),
            order: case.degree,
            thermodynamics: thermodynamics.map_or("", |named| named.0).to_owned(),
        }
    }

    /// How a stored identity differs from a case's `own`.
    fn difference(&self, own: &Self) -> Option<String> {
        let ((part, stored), (_, own)) = self.parts().into_iter().zip(own.parts()).find(|(a, b)| a != b)?;
        Some(format!("it was written with a different {part} ({stored}) than this case has ({own})"))
    }

    fn parts(&self) -> [(&str, String); 4] {
        let Self { mechanism, mesh, order, thermodynamics } = self.clone();
        [
            ("mechanism", mechanism),
            ("mesh", mesh),
            ("order", order.to_string()),
            ("thermodynamics", thermodynamics),
        ]
    }
}

/// How far a run's results have got.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Bookmark {
    /// Counts the checkpoints.
    pub number: u64,
    pub output_times: Vec<f64>,
    pub logs: Lengths,
    pub front_direction: Option<Point>,
    pub wall_seconds: f64,
    /// The settings that say what the columns of the logs hold, by their keys. Version 1 has none.
    pub log_settings: BTreeMap<String, Vec<f64>>,
    /// Whether the history has the heat release and the consumption speed.
    pub shows_burning: bool,
}

/// Everything in a checkpoint but the records.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    pub identity: Identity,
    /// For a refined mesh, a letter for the level of each cell, from `a` for 0.
    pub levels: String,
    /// The pixels of the soot foil of cells that have joined, as 32-bit numbers in Base64.
    pub foil: String,
    /// The settings that the stored time step was measured with.
    pub step_settings: Vec<f64>,
    /// Summed over the ranks.
    #[serde(with = "progress")]
    pub progress: Progress,
    pub initial_totals: Vec<f64>,
    pub bookmark: Bookmark,
}

impl Header {
    /// On the root. This is collective.
    pub fn levels_of(frame: &Frame<'_>) -> String {
        let mut levels = String::new();
        if frame.case.refine.is_some() {
            frame.stream_cells(
                |cell, values| values.push(cell.level.into()),
                |level| levels.push(char::from(b'a' + level[0] as u8)),
            );
        }
        levels
    }

    /// This is collective.
    pub fn foil_of(frame: &Frame<'_>) -> String {
        let pixels = frame.foil.pixels(&frame.case.mesh, frame.ranks);
        STANDARD.encode(pixels.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<u8>>())
    }

    pub fn foil(&self) -> Vec<f32> {
        let bytes = STANDARD.decode(&self.foil).unwrap_or_default();
        bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
    }

    pub fn levels(&self) -> Vec<u8> {
        self.levels.bytes().map(|letter| letter.wrapping_sub(b'a')).collect()
    }
}

pub(crate) fn step_settings(case: &Case) -> Vec<f64> {
    let switches = [case.physics.viscous, case.physics.stabilized].map(|on| f64::from(u8::from(on)));
    let timing = [case.timing.cfl.unwrap_or(0.0), case.timing.scheme.stage_count() as f64];
    [&timing, &switches, case.diffusion.lewis_numbers().unwrap_or_default()].concat()
}

/// The checkpoints in a folder of results, oldest first.
pub(crate) fn list(results: &Path) -> Vec<(u64, PathBuf)> {
    let mut files = CHECKPOINTS.files(results);
    files.retain(|file| file.1.extension().is_some_and(|extension| extension == "ckpt"));
    files
}

/// Writes a checkpoint, and only then removes all but the one before it.
pub(crate) fn write(frame: &Frame<'_>, header: &Header, results: &Path) -> Result<(), Error> {
    let number = header.bookmark.number;
    let json = serde_json::to_vec(header).expect("the header holds only strings, numbers and lists");
    let start = [MAGIC, &VERSION.to_le_bytes()[..], &(json.len() as u32).to_le_bytes(), &json].concat();
    let path = results.join(CHECKPOINTS.stem(number)).with_extension("ckpt");
    let mut file = frame.ranks.is_root().then(|| AtomicFile::create(&path));
    let mut hasher = Hasher::new();
    let mut put = |bytes: &[u8]| file.iter_mut().for_each(|file| file.put(bytes));
    put(&start);
    put(&crc32fast::hash(&start).to_le_bytes());
    frame.stream_cells(
        |cell, values| values.extend(cell.records),
        |records| {
            let bytes: Vec<u8> = records.iter().flat_map(|value| value.to_le_bytes()).collect();
            hasher.update(&bytes);
            put(&bytes);
        },
    );
    put(&hasher.finalize().to_le_bytes());
    let stale = || list(results).into_iter().filter(|file| file.0 + 1 < number).map(|file| file.1);
    frame.ranks.agree(file.map_or(Ok(()), |file| file.finish(true).and_then(|()| folder::remove(stale()))))
}

/// A checkpoint whose header has been read. `Error::Failed` means that it is damaged, and `Error::Input` that it
/// does not suit the case.
pub(crate) struct Stored<'a> {
    reader: Reader<'a>,
    version: u32,
    pub header: Header,
}

impl<'a> Stored<'a> {
    pub fn open(path: &'a Path, case: &Case, identity: &Identity) -> Result<Self, Error> {
        let file = File::open(path).map_err(|error| damaged(path, error))?;
        let mut reader = Reader { path, file: BufReader::new(file) };
        let (version, mut json) = reader.header()?;
        migration::add_missing_keys(&mut json, case.mesh.base().cell_count() * case.nodes_per_cell());
        let header: Header = serde_json::from_value(json).map_err(|error| damaged(path, error))?;
        if let Some(cause) = header.identity.difference(identity) {
            return Err(Error::Input(format!("{}: cannot resume: {cause}", path.display())));
        }
        let record = case.record();
        if header.initial_totals.len() != record.pressure() + 1
            || header.progress.outflow.len() != record.conserved()
        {
            return Err(damaged(path, "its totals do not match its mechanism"));
        }
        Ok(Self { reader, version, header })
    }

    /// Passes the number and the records of each cell to `take_cell`. The case must have the stored mesh by now.
    pub fn read_cells(
        mut self,
        case: &Case,
        mut take_cell: impl FnMut(u32, &[f64]),
    ) -> Result<Header, Error> {
        let record = case.record();
        // The records of version 1 end before the boundaries' memories, which are zero there.
        let stored_length =
            if self.version == 1 { record.boundary_memories().start } else { record.length() };
        let mut records = vec![0.0; case.nodes_per_cell() * record.length()];
        let mut hasher = Hasher::new();
        for number in 0..case.mesh.cell_count() {
            let bytes = self.reader.bytes(8 * case.nodes_per_cell() * stored_length)?;
            hasher.update(&bytes);
            for (values, stored) in
                records.chunks_mut(record.length()).zip(bytes.as_chunks().0.chunks(stored_length))
            {
                values.iter_mut().zip(stored).for_each(|(value, &bytes)| *value = f64::from_le_bytes(bytes));
            }
            take_cell(number as u32, &records);
        }
        if integer(&self.reader.bytes(4)?) != hasher.finalize() {
            return Err(damaged(self.reader.path, "the checksum of its solution is wrong"));
        }
        Ok(self.header)
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("{} is damaged: {cause}", path.display()))
}

fn integer(bytes: &[u8]) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|i| bytes[i]))
}

struct Reader<'a> {
    path: &'a Path,
    file: BufReader<File>,
}

impl Reader<'_> {
    fn bytes(&mut self, length: usize) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; length];
        match self.file.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Err(damaged(self.path, "it is cut short"))
            }
            Err(error) => Err(damaged(self.path, error)),
        }
    }

    /// With the format's version.
    fn header(&mut self) -> Result<(u32, serde_json::Value), Error> {
        let mut start = self.bytes(16)?;
        let version = integer(&start[8..]);
        let length = integer(&start[12..]);
        if !start.starts_with(MAGIC) || length > MAX_HEADER_BYTES {
            return Err(damaged(self.path, "it does not start as a checkpoint does"));
        }
        start.extend(self.bytes(length as usize)?);
        if integer(&self.bytes(4)?) != crc32fast::hash(&start) {
            return Err(damaged(self.path, "the checksum of its header is wrong"));
        }
        if !(1..=VERSION).contains(&version) {
            let cause = format!(
                "format version {version} needs a newer ignidg; this one reads versions 1 to {VERSION}"
            );
            return Err(Error::Input(format!("{}: {cause}", self.path.display())));
        }
        Ok((version, serde_json::from_slice(&start[16..]).map_err(|error| damaged(self.path, error))?))
    }
}
