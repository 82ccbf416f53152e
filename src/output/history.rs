//! The rows of `history.csv`.

use super::front;
use crate::dg::BoundaryFlow;
use crate::frame::{Frame, Reactant};
use crate::mesh::AXES;

pub(crate) struct History {
    /// Whether it has the heat release and the consumption speed. One that release 0.1 began has not.
    pub shows_burning: bool,
    reactant: Option<Reactant>,
}

impl History {
    /// From the initial state.
    pub fn new(frame: &Frame<'_>) -> Self {
        let shows_burning = frame.case.physics.reactions;
        Self { shows_burning, reactant: shows_burning.then(|| frame.reactant()).flatten() }
    }

    pub fn columns(&self, frame: &Frame<'_>) -> Vec<String> {
        let case = frame.case;
        let mut columns: Vec<String> =
            ["t", "T_min", "T_max", "p_min", "p_max", "mass", "energy"].map(String::from).into();
        columns.extend(case.mechanism().elements().iter().map(|element| format!("element_{element}")));
        columns.extend(case.output.front.map(|_| front::COLUMNS[1].to_owned()));
        columns.extend(
            ["heat_release", "consumption_speed"]
                .map(String::from)
                .into_iter()
                .filter(|_| self.shows_burning),
        );
        let names = case.mesh.boundary_names();
        for name in case.output.fluxes.iter().map(|&boundary| &names[boundary]) {
            columns.extend([format!("mass_flow_{name}"), format!("heat_flow_{name}")]);
            columns.extend(AXES[..frame.record.dimension].iter().map(|axis| format!("force_{axis}_{name}")));
        }
        columns
    }

    /// `flows` are those of all boundaries, if the case asks for any.
    pub fn row(&self, frame: &Frame<'_>, front: Option<f64>, flows: &[BoundaryFlow]) -> Vec<f64> {
        let totals = frame.invariants(&frame.totals());
        let mut row = vec![frame.time];
        row.extend(frame.range(|node| node.temperature()));
        row.extend(frame.range(|node| node.pressure()));
        row.extend([totals.mass, totals.energy].into_iter().chain(totals.elements).chain(front));
        if self.shows_burning {
            row.extend(frame.burning(self.reactant));
        }
        for flow in frame.case.output.fluxes.iter().map(|&boundary| flows[boundary]) {
            row.extend([flow.mass, flow.heat].iter().chain(&flow.force[..frame.record.dimension]));
        }
        row
    }
}
