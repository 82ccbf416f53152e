//! The solution, node by node.

use super::Simulation;

/// The solution at one node, in SI units. Components beyond the mesh's dimension are zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NodeState {
    /// A node on a face appears once for each cell that touches it.
    pub position: [f64; 3],
    /// The node's weight in an integral over the mesh.
    pub volume: f64,
    /// ρ.
    pub density: f64,
    /// v.
    pub velocity: [f64; 3],
    /// p.
    pub pressure: f64,
    /// T.
    pub temperature: f64,
    /// In the order of the mechanism's species.
    pub mass_fractions: Vec<f64>,
}

impl Simulation {
    /// Every node, cell by cell in the order of the mesh.
    pub fn nodes(&self) -> Vec<NodeState> {
        let mut nodes = Vec::new();
        self.frame().for_each_node(|node| {
            nodes.push(NodeState {
                position: node.position,
                volume: node.weight,
                density: node.density(),
                velocity: node.velocity(),
                pressure: node.pressure(),
                temperature: node.temperature(),
                mass_fractions: (0..node.concentrations().len()).map(|i| node.mass_fraction(i)).collect(),
            });
        });
        nodes
    }
}
