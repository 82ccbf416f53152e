//! Joins the boundaries that a case names as periodic pairs.

use ignidg_input::{Place, Result};

use super::faces::{FaceKey, OpenFaces};
use super::labels::{Labels, NamedPair};
use super::periodic::{Seams, corners_of};
use super::{describe, difference};

/// One boundary of a pair.
struct Side<'a> {
    name: &'a str,
    faces: OpenFaces,
}

/// Joins the two boundaries by the translation between them, and takes their faces out of `open`.
pub(super) fn join_named_pair(
    pair: &NamedPair,
    labels: &Labels<'_>,
    open: &mut OpenFaces,
    seams: &mut Seams<'_>,
) -> Result<()> {
    let original = take_side(&pair.names[0], &pair.place, labels, open)?;
    let image = take_side(&pair.names[1], &pair.place, labels, open)?;
    let mismatch = |cause: String| {
        pair.place.error(format!("`{}` and `{}` do not match: {cause}", original.name, image.name))
    };
    if original.faces.len() != image.faces.len() {
        return Err(mismatch(format!("they have {} and {} faces", original.faces.len(), image.faces.len())));
    }

    let original_corners = corners_of(original.faces.keys());
    let image_corners = corners_of(image.faces.keys());
    let mesh = &*seams.mesh;
    let shift = difference(mesh.middle_of(&image_corners), mesh.middle_of(&original_corners));
    let pairs = seams.pairs_by_position(&image_corners, &original_corners, shift);
    let mut unjoined = original.faces.clone();
    unjoined.extend(&image.faces);
    seams.join(&mut unjoined, &pairs)?;

    let Some(&face) = unjoined.values().next() else { return Ok(()) };
    Err(mismatch(format!(
        "the face at {} has no partner under the translation by {}; rotations are not supported",
        seams.mesh.describe_face(face),
        describe(shift, seams.mesh.dimension)
    )))
}

fn take_side<'a>(
    wanted: &str,
    place: &Place,
    labels: &'a Labels<'_>,
    open: &mut OpenFaces,
) -> Result<Side<'a>> {
    let name = labels.find_name(wanted, place)?;
    let has_name = |key: &&FaceKey| labels.names_of(key).iter().any(|own| own == name);
    let mut keys: Vec<FaceKey> = labels.faces.keys().filter(has_name).copied().collect();
    keys.sort_unstable();
    let mut faces = OpenFaces::new();
    for key in keys {
        let face = open.remove(&key).ok_or_else(|| place.error(why_taken(name, &key, labels)))?;
        faces.insert(key, face);
    }
    Ok(Side { name, faces })
}

/// Why a face of the boundary `name` is not free to be joined.
fn why_taken(name: &str, key: &FaceKey, labels: &Labels<'_>) -> String {
    let conditions = labels.conditions_of(key);
    if conditions.contains(&name) {
        format!("`{name}` is periodic, but also has a condition under `boundaries`; remove one of the two")
    } else if let Some(other) = conditions.first() {
        format!("`{name}` is periodic, but shares faces with `{other}`, which has a condition")
    } else {
        format!("`{name}` has faces that lie inside the mesh, or that are in a periodic pair already")
    }
}
