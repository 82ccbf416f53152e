//! The sections of an MSH file. Nothing is allocated from a count that the file states, so a false
//! count ends as a file that is cut short.

use std::collections::HashMap;

use ignidg_input::Result;

use super::cursor::Cursor;
use super::shapes::Shape;
use crate::mesh::Point;
use crate::mesh::connect::{PeriodicLink, PeriodicMap};
use crate::mesh::unstructured::Origin;

pub(super) struct Element {
    pub shape: Shape,
    pub origin: Origin,
    pub entity: i32,
    /// The physical group in format 2.2; otherwise zero.
    pub group: i32,
    first_node: usize,
}

#[derive(Default)]
pub(super) struct Contents {
    pub points: Vec<Point>,
    pub elements: Vec<Element>,
    /// By dimension and physical group.
    pub names: HashMap<(usize, i32), String>,
    /// The physical groups of each entity, by its dimension and tag.
    pub groups: HashMap<(usize, i32), Vec<i32>>,
    /// With the dimension of the entities that each map joins.
    pub periodic: Vec<(usize, PeriodicLink)>,
    element_nodes: Vec<u32>,
    point_of_tag: HashMap<usize, u32>,
}

impl Contents {
    pub fn nodes_of(&self, element: &Element) -> &[u32] {
        &self.element_nodes[element.first_node..][..element.shape.nodes]
    }

    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        let mut contents = Self::default();
        let input = &mut Cursor::new(name, bytes);
        let mut version_4 = None;
        loop {
            let heading = String::from_utf8_lossy(input.word()).into_owned();
            let section = match heading.strip_prefix('$') {
                Some(section) if heading.len() < 100 => section,
                _ if version_4.is_none() => {
                    return Err(input.error("not a Gmsh mesh: it does not start with `$MeshFormat`"));
                }
                _ if heading.is_empty() => return Ok(contents),
                _ => return Err(input.error("expected the `$` that starts a section")),
            };
            let end = format!("$End{section}");
            input.rest_of_line()?;
            input.binary = input.binary_file;
            match (section.to_ascii_lowercase().as_str(), version_4) {
                ("meshformat", None) => version_4 = Some(format(input)?),
                ("physicalnames", _) => contents.physical_names(input)?,
                ("entities", Some(true)) => contents.entities(input)?,
                ("nodes", Some(true)) => contents.nodes_4(input)?,
                ("nodes", Some(false)) => contents.nodes_2(input)?,
                ("elements", Some(true)) => contents.elements_4(input)?,
                ("elements", Some(false)) => contents.elements_2(input)?,
                ("periodic", Some(version_4)) => contents.periodic_links(input, version_4)?,
                ("partitionedentities", _) => {
                    return Err(input.error("save the mesh without partitions; ignidg makes its own"));
                }
                ("parametricnodes", _) => {
                    return Err(input.error("save the mesh with `Mesh.SaveParametric = 0`, or as format 4.1"));
                }
                _ => input.skip_to(end.as_bytes())?,
            }
            if !input.word().eq_ignore_ascii_case(end.as_bytes()) {
                return Err(
                    input.error(format!("expected `{end}`: the section's counts do not match its contents"))
                );
            }
        }
    }

    fn physical_names(&mut self, input: &mut Cursor<'_>) -> Result<()> {
        input.binary = false;
        for _ in 0..input.size()? {
            let key = (input.size()?, input.int()?);
            self.names.insert(key, input.rest_of_line()?.trim_matches('"').trim().to_owned());
        }
        Ok(())
    }

    fn entities(&mut self, input: &mut Cursor<'_>) -> Result<()> {
        let tags =
            |input: &mut Cursor<'_>| (0..input.size()?).map(|_| input.int()).collect::<Result<Vec<i32>>>();
        for (dimension, count) in
            [input.size()?, input.size()?, input.size()?, input.size()?].into_iter().enumerate()
        {
            for _ in 0..count {
                let entity = input.int()?;
                input.skip_floats(if dimension == 0 { 3 } else { 6 })?;
                self.groups.insert((dimension, entity), tags(input)?);
                if dimension > 0 {
                    tags(input)?;
                }
            }
        }
        Ok(())
    }

    fn add_point(&mut self, tag: usize, input: &mut Cursor<'_>) -> Result<()> {
        let point = [input.float()?, input.float()?, input.float()?];
        if !point.iter().all(|x| x.abs() < 1e30) {
            return Err(input.error(format!("node {tag} has a coordinate out of range")));
        }
        if self.point_of_tag.insert(tag, self.points.len() as u32).is_some() {
            return Err(input.error(format!("node {tag} is defined twice")));
        }
        self.points.push(point);
        Ok(())
    }

    fn point(&self, input: &mut Cursor<'_>) -> Result<u32> {
        let tag = input.size()?;
        self.point_of_tag.get(&tag).copied().ok_or_else(|| input.error(format!("node {tag} is not defined")))
    }

    fn nodes_4(&mut self, input: &mut Cursor<'_>) -> Result<()> {
        for _ in 0..block_count(input)? {
            let dimension = input.int()?;
            let _entity = input.int()?;
            let parametric = input.int()?;
            let count = input.size()?;
            for tag in (0..count).map(|_| input.size()).collect::<Result<Vec<usize>>>()? {
                self.add_point(tag, input)?;
                input.skip_floats(if parametric == 0 { 0 } else { dimension.clamp(0, 3) as usize })?;
            }
        }
        Ok(())
    }

    fn nodes_2(&mut self, input: &mut Cursor<'_>) -> Result<()> {
        (0..text_count(input)?).try_for_each(|_| self.add_point(input.size()?, input))
    }

    fn add_element(
        &mut self,
        tag: usize,
        kind: i32,
        [group, entity]: [i32; 2],
        input: &mut Cursor<'_>,
    ) -> Result<()> {
        let unsupported = || {
            input
                .error(format!("element type {kind} is not supported; use complete elements of order 1 to 5"))
        };
        let shape = Shape::of_type(kind).ok_or_else(unsupported)?;
        let origin = Origin { tag, line: input.line() };
        self.elements.push(Element { shape, origin, entity, group, first_node: self.element_nodes.len() });
        for _ in 0..shape.nodes {
            self.element_nodes.push(self.point(input)?);
        }
        Ok(())
    }

    fn elements_4(&mut self, input: &mut Cursor<'_>) -> Result<()> {
        for _ in 0..block_count(input)? {
            let _dimension = input.int()?;
            let entity = input.int()?;
            let kind = input.int()?;
            let count = input.size()?;
            (0..count).try_for_each(|_| self.add_element(input.size()?, kind, [0, entity], input))?;
        }
        Ok(())
    }

    fn elements_2(&mut self, input: &mut Cursor<'_>) -> Result<()> {
        let mut left = text_count(input)?;
        while left > 0 {
            // Binary files give the type and the number of tags once for a run of elements.
            let run = input.binary.then(|| Ok((input.int()?, input.size()?, input.size()?))).transpose()?;
            for _ in 0..run.map_or(1, |run| run.1) {
                let tag = input.size()?;
                let (kind, tag_count) =
                    run.map_or_else(|| Ok((input.int()?, input.size()?)), |run| Ok((run.0, run.2)))?;
                let mut tags = [0; 3];
                for i in 0..tag_count {
                    tags[i.min(2)] = input.int()?;
                }
                self.add_element(tag, kind, [tags[0], tags[1]], input)?;
                left = left.saturating_sub(1);
            }
        }
        Ok(())
    }

    fn periodic_links(&mut self, input: &mut Cursor<'_>, version_4: bool) -> Result<()> {
        input.binary &= version_4;
        for _ in 0..input.size()? {
            let dimension = input.int()?;
            let _image = input.int()?;
            let _original = input.int()?;
            let affine_values = match version_4 {
                true => input.size()?,
                false if input.peek() == b"Affine" => 16 * usize::from(!input.word().is_empty()),
                false => 0,
            };
            let affine = (0..affine_values).map(|_| input.float()).collect::<Result<Vec<f64>>>()?;
            let translation = (affine.len() == 16 && [0, 5, 10].iter().all(|&i| affine[i] == 1.0))
                .then(|| [affine[3], affine[7], affine[11]]);
            // Format 2.2 lists the nodes of entities that it did not save, too.
            let mut map = PeriodicMap::new();
            for _ in 0..input.size()? {
                let mut point = || Ok(self.point_of_tag.get(&input.size()?).copied());
                map.extend(Option::zip(point()?, point()?));
            }
            self.periodic.push((dimension as usize, PeriodicLink { pairs: map, translation }));
        }
        Ok(())
    }
}

/// Reads `$MeshFormat`, and returns whether it is format 4.1.
fn format(input: &mut Cursor<'_>) -> Result<bool> {
    let version = input.float()?;
    let binary = input.int()? == 1;
    let size_bytes = input.size()?;
    if version != 4.1 && !(2.0..=2.2).contains(&version) {
        return Err(input.error(format!(
            "MSH format {version} is not supported; save with `-format msh41` or `-format msh22`"
        )));
    }
    input.size_bytes = if version == 4.1 { size_bytes } else { 4 };
    input.binary_file = binary;
    input.binary = binary;
    if binary {
        input.rest_of_line()?;
        input.big_endian = match input.int()? {
            1 => false,
            0x0100_0000 => true,
            _ => return Err(input.error("the binary data is damaged, as when line ends are converted")),
        };
    }
    Ok(version == 4.1)
}

/// The number of blocks, from the four counts that head a section in format 4.1.
fn block_count(input: &mut Cursor<'_>) -> Result<usize> {
    Ok([input.size()?, input.size()?, input.size()?, input.size()?][0])
}

/// The count that heads a section in format 2.2, which is text even in a binary file.
fn text_count(input: &mut Cursor<'_>) -> Result<usize> {
    input.binary = false;
    let count = input.size()?;
    input.rest_of_line()?;
    input.binary = input.binary_file;
    Ok(count)
}
