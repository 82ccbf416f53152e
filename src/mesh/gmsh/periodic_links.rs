//! The periodic links of a file, with their translations in the units of its nodes.
//!
//! `Mesh.ScalingFactor` scales the nodes in a file but not the translations, and is not saved itself.
//! So a translation is measured on the nodes, wherever the file allows that.

use std::collections::{BTreeSet, HashMap};

use super::sections::{Contents, EntityLink};
use crate::mesh::periodic::PeriodicLink;
use crate::mesh::{Point, Unstructured, difference, inner};

/// The links between faces of `mesh`, whose points are those of the file times `scale`.
pub(super) fn face_links<'a>(
    contents: &'a Contents,
    mesh: &Unstructured,
    scale: f64,
) -> Vec<PeriodicLink<'a>> {
    let factor = contents.periodic.iter().find_map(|link| scaling_of(link, mesh)).unwrap_or(scale);
    let middles = middles_of_entities(contents, mesh);
    let translation = |link: &EntityLink| {
        let stated = link.translation?.map(|component| factor * component);
        let ends = middles.get(&link.image).zip(middles.get(&link.original));
        Some(ends.map_or(stated, |(&image, &original)| difference(image, original)))
    };
    let links = contents.periodic.iter().filter(|link| link.dimension + 1 == mesh.dimension);
    links.map(|link| PeriodicLink { pairs: &link.pairs, translation: translation(link) }).collect()
}

/// The distance between a link's nodes, over that which it states.
fn scaling_of(link: &EntityLink, mesh: &Unstructured) -> Option<f64> {
    let stated = link.translation?;
    let (&image, &original) = link.pairs.iter().min()?;
    let measured = difference(mesh.point(image), mesh.point(original));
    let factor = inner(measured, stated) / inner(stated, stated);
    (factor.is_normal() && factor > 0.0).then_some(factor)
}

/// The middle of each curve or surface whose faces the file lists.
fn middles_of_entities(contents: &Contents, mesh: &Unstructured) -> HashMap<i32, Point> {
    let mut corners: HashMap<i32, BTreeSet<u32>> = HashMap::new();
    for (element, key) in contents.faces(mesh.dimension) {
        corners.entry(element.entity).or_default().extend(key.corners());
    }
    corners.iter().map(|(&entity, corners)| (entity, mesh.middle_of(corners))).collect()
}
