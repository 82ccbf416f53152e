//! The soot foil of a refined 2D run, which keeps the tracks of fine cells after they have been coarsened.

use super::raster::Raster;
use crate::dg::Mapper;
use crate::mesh::{Leaf, Mesh};
use crate::parallel::Ranks;

/// The peak pressures of the cells that this rank has coarsened, if there are any.
#[derive(Default)]
pub(crate) struct Foil(Option<Raster>);

impl Foil {
    fn blank(mesh: &Mesh) -> Raster {
        Raster::new(mesh, [0, 1], 1)
    }

    fn raster(&mut self, mesh: &Mesh) -> &mut Raster {
        self.0.get_or_insert_with(|| Self::blank(mesh))
    }

    /// Takes in a cell that is about to be coarsened.
    pub fn keep(&mut self, mapper: &Mapper<'_>, leaf: Leaf, peaks: impl Iterator<Item = f64>) {
        if mapper.mesh.dimension() == 2 {
            self.raster(mapper.mesh).draw(
                &mapper.basis.nodes,
                &mapper.positions_of(leaf),
                &peaks.collect::<Vec<_>>(),
            );
        }
    }

    /// The pixels of all ranks, in the precision that checkpoints keep; none if no cell has been coarsened. This is collective.
    pub fn pixels(&self, mesh: &Mesh, ranks: Ranks) -> Vec<f32> {
        if !ranks.any(self.0.is_some()) {
            return Vec::new();
        }
        let mut pixels =
            self.0.as_ref().map_or_else(|| Self::blank(mesh).pixels, |raster| raster.pixels.clone());
        ranks.max(&mut pixels);
        pixels.into_iter().map(|peak| peak as f32).collect()
    }

    /// The inverse of `pixels`.
    pub fn restored(mesh: &Mesh, pixels: &[f32]) -> Self {
        let mut foil = Self::default();
        if !pixels.is_empty() {
            foil.raster(mesh)
                .pixels
                .iter_mut()
                .zip(pixels)
                .for_each(|(own, &stored)| *own = own.max(stored.into()));
        }
        foil
    }
}
