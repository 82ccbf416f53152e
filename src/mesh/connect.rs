//! Finds what lies beyond each face of an unstructured mesh: a cell, a periodic image or a named boundary.

use std::collections::HashMap;

use ignidg_input::Result;

use super::faces::{FaceKey, OpenFaces};
use super::periodic::{PeriodicLink, Seams, corners_of};
use super::{Link, Unstructured};

const MAX_TRANSLATIONS: usize = 1000;

/// What the file and the case say of the faces.
pub(super) struct Labels<'a> {
    /// The physical names of each face that has any.
    pub names: HashMap<FaceKey, Vec<String>>,
    pub has_condition: &'a dyn Fn(&str) -> bool,
}

impl Labels<'_> {
    fn names_of(&self, key: &FaceKey) -> &[String] {
        self.names.get(key).map_or(&[], Vec::as_slice)
    }

    fn is_boundary(&self, key: &FaceKey) -> bool {
        self.names_of(key).iter().any(|name| (self.has_condition)(name))
    }
}

impl Unstructured {
    /// Fills in `links` and `boundary_names`.
    pub(super) fn connect(&mut self, labels: &Labels<'_>, periodic: &[PeriodicLink]) -> Result<()> {
        let (mut open, mut boundary) = self.join_inner_faces(labels)?;
        self.join_periodic_faces(&mut open, labels, periodic)?;
        boundary.extend(open.into_values());
        boundary.sort_unstable();
        for face in boundary {
            let name = self.boundary_name(face, labels)?;
            self.links[face] = Link::Boundary(self.boundary_index(name));
        }
        Ok(())
    }

    /// Returns the outer faces, and the inner ones that have a condition.
    fn join_inner_faces(&mut self, labels: &Labels<'_>) -> Result<(OpenFaces, Vec<usize>)> {
        let count = self.origins.len() * self.faces_per_cell();
        let mut keyed: Vec<(FaceKey, usize)> =
            (0..count).map(|face| (self.key_of_face(face), face)).collect();
        keyed.sort_unstable();
        self.links = vec![Link::Boundary(0); count];
        let mut open = OpenFaces::new();
        let mut boundary = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            match *group {
                [(key, face)] => _ = open.insert(key, face),
                [(key, a), (_, b)] if labels.is_boundary(&key) => boundary.extend([a, b]),
                [(_, a), (_, b)] => _ = self.join(a, b, |point| point)?,
                _ => return Err(self.face_error(group[2].1, "shares a face with more than one other cell")),
            }
        }
        Ok((open, boundary))
    }

    fn join_periodic_faces(
        &mut self,
        open: &mut OpenFaces,
        labels: &Labels<'_>,
        periodic: &[PeriodicLink],
    ) -> Result<()> {
        let corners = corners_of(open.keys().filter(|key| !labels.is_boundary(key)));
        let mut seams = Seams::new(self);
        for link in periodic {
            seams.join(open, &link.pairs)?;
        }
        // Some builds of Gmsh give a surface's translation without the pairs of nodes.
        let unpaired = periodic.iter().filter(|link| link.pairs.is_empty());
        for shift in unpaired.filter_map(|link| link.translation).take(MAX_TRANSLATIONS) {
            let pairs = seams.pairs_by_position(&corners, &corners, shift);
            seams.join(open, &pairs)?;
        }
        seams.make_exact();
        Ok(())
    }

    fn boundary_name<'a>(&self, face: usize, labels: &'a Labels<'_>) -> Result<&'a str> {
        let kind = if self.dimension == 2 { "Curve" } else { "Surface" };
        let fault = match labels.names_of(&self.key_of_face(face)) {
            [name] => return Ok(name),
            [] => format!("with no name; add it to a `Physical {kind}` in Gmsh, even if it is periodic"),
            names => format!("with several names: {}", names.join(", ")),
        };
        Err(self.face_error(face, &format!("has a boundary face at {} {fault}", self.describe_face(face))))
    }

    /// Adds the name if it is new.
    fn boundary_index(&mut self, name: &str) -> u32 {
        let known = self.boundary_names.iter().position(|known| known == name);
        let index = known.unwrap_or_else(|| {
            self.boundary_names.push(name.to_owned());
            self.boundary_names.len() - 1
        });
        index as u32
    }
}
