use ignidg_input::{Node, Result};

use super::sections::{Sections, reference};
use super::session::check_limit;
use crate::model::Species;

const MAX_ELEMENTS: usize = 128;

/// IUPAC standard atomic weights in kg/kmol, as Cantera 3.2 has them, with D, Tr and the electron.
#[rustfmt::skip]
const ATOMIC_WEIGHTS: &[(&str, f64)] = &[
    ("H", 1.008), ("He", 4.002602), ("Li", 6.94), ("Be", 9.0121831), ("B", 10.81), ("C", 12.011),
    ("N", 14.007), ("O", 15.999), ("F", 18.998403163), ("Ne", 20.1797), ("Na", 22.98976928),
    ("Mg", 24.305), ("Al", 26.9815384), ("Si", 28.085), ("P", 30.973761998), ("S", 32.06), ("Cl", 35.45),
    ("Ar", 39.95), ("K", 39.0983), ("Ca", 40.078), ("Sc", 44.955908), ("Ti", 47.867), ("V", 50.9415),
    ("Cr", 51.9961), ("Mn", 54.938043), ("Fe", 55.845), ("Co", 58.933194), ("Ni", 58.6934),
    ("Cu", 63.546), ("Zn", 65.38), ("Ga", 69.723), ("Ge", 72.63), ("As", 74.921595), ("Se", 78.971),
    ("Br", 79.904), ("Kr", 83.798), ("Rb", 85.4678), ("Sr", 87.62), ("Y", 88.90584), ("Zr", 91.224),
    ("Nb", 92.90637), ("Mo", 95.95), ("Ru", 101.07), ("Rh", 102.90549), ("Pd", 106.42), ("Ag", 107.8682),
    ("Cd", 112.414), ("In", 114.818), ("Sn", 118.71), ("Sb", 121.76), ("Te", 127.6), ("I", 126.90447),
    ("Xe", 131.293), ("Cs", 132.90545196), ("Ba", 137.327), ("La", 138.90547), ("Ce", 140.116),
    ("Pr", 140.90766), ("Nd", 144.242), ("Sm", 150.36), ("Eu", 151.964), ("Gd", 157.25),
    ("Tb", 158.925354), ("Dy", 162.5), ("Ho", 164.930328), ("Er", 167.259), ("Tm", 168.934218),
    ("Yb", 173.045), ("Lu", 174.9668), ("Hf", 178.49), ("Ta", 180.94788), ("W", 183.84), ("Re", 186.207),
    ("Os", 190.23), ("Ir", 192.217), ("Pt", 195.084), ("Au", 196.96657), ("Hg", 200.592), ("Tl", 204.38),
    ("Pb", 207.2), ("Bi", 208.9804), ("Th", 232.0377), ("Pa", 231.03588), ("U", 238.02891),
    ("D", 2.0141017781), ("Tr", 3.016049282), ("E", 0.0005485799088728283),
];

/// The elements of a phase. Symbols match in any letter case.
pub(super) struct Elements {
    known: Vec<(String, f64)>,
    /// Whether the phase lists its elements, so that a species cannot add one.
    closed: bool,
    skips_undeclared: bool,
    /// The file's own `elements` section, which overrides the standard weights of listed elements.
    custom: Vec<(String, f64)>,
}

fn weight_in<S: AsRef<str>>(table: &[(S, f64)], symbol: &str) -> Option<f64> {
    table.iter().find(|entry| entry.0.as_ref().eq_ignore_ascii_case(symbol)).map(|entry| entry.1)
}

fn read_section(sections: &Sections<'_>, name: &str, at: &Node) -> Result<Vec<(String, f64)>> {
    let read = |node: &Node| match node.require("atomic-weight")?.number()? {
        weight if (1e-9..1e9).contains(&weight) => Ok((node.require("symbol")?.text()?.to_owned(), weight)),
        _ => Err(node.error("an atomic weight must be positive, and below 1e9")),
    };
    sections.items(name, at)?.iter().map(|item| read(item.node)).collect()
}

impl Elements {
    pub fn of_phase(phase: &Node, sections: &Sections<'_>) -> Result<Self> {
        let declared = phase.optional("elements", Node::list)?;
        let mut elements = Self {
            known: Vec::new(),
            closed: declared.is_some(),
            skips_undeclared: phase.flag("skip-undeclared-elements")?,
            custom: Vec::new(),
        };
        if sections.has("elements") {
            elements.custom = read_section(sections, "elements", phase)?;
        }
        for entry in declared.unwrap_or_default() {
            check_limit(declared.map_or(0, <[Node]>::len), MAX_ELEMENTS, "elements", &entry.place)?;
            if !entry.is_map() {
                elements.add(entry, None)?;
                continue;
            }
            let (section, symbols) = reference(entry)?;
            let table = match section.text()? {
                "default" if !sections.has("default") => Vec::new(),
                name => read_section(sections, name, section)?,
            };
            for symbol in symbols.list()? {
                elements.add(symbol, Some(&table))?;
            }
        }
        Ok(elements)
    }

    fn position(&self, symbol: &str) -> Option<usize> {
        self.known.iter().position(|known| known.0.eq_ignore_ascii_case(symbol))
    }

    fn add(&mut self, node: &Node, table: Option<&[(String, f64)]>) -> Result<usize> {
        let symbol = node.text()?;
        if let Some(index) = self.position(symbol) {
            return Ok(index);
        }
        let own = weight_in(&self.custom, symbol);
        let standard = weight_in(ATOMIC_WEIGHTS, symbol);
        let weight = match table {
            Some([]) => standard,
            Some(table) => weight_in(table, symbol),
            None if self.closed => own.or(standard),
            None => standard.or(own),
        };
        let weight = weight
            .ok_or_else(|| node.error(format!("unknown element `{symbol}`: give its atomic weight")))?;
        self.known.push((symbol.to_owned(), weight));
        check_limit(self.known.len(), MAX_ELEMENTS, "elements", &node.place)?;
        Ok(self.known.len() - 1)
    }

    /// The atoms of each element and the molecular weight; `None` if the phase skips this species.
    pub fn compose(&mut self, species: &Node) -> Result<Option<(Vec<f64>, f64)>> {
        let composition = species.require("composition")?;
        let mut atoms = vec![0.0; MAX_ELEMENTS];
        for (symbol, count) in composition.entries()? {
            if self.closed && self.position(symbol.text()?).is_none() {
                let cause = format!("element `{}` is not among the declared elements", symbol.text()?);
                return if self.skips_undeclared { Ok(None) } else { Err(symbol.error(cause)) };
            }
            atoms[self.add(symbol, None)?] += count.number()?;
        }
        if let Some(charge) = species.optional("charge", Node::number)?.filter(|&charge| charge != 0.0) {
            atoms[self.add(&species.place.text("E"), None)?] = -charge;
        }
        let weight: f64 = atoms.iter().zip(&self.known).map(|(count, element)| count * element.1).sum();
        if !(1e-9..1e9).contains(&weight) {
            return Err(composition.error(format!("this composition gives a molecular weight of {weight}")));
        }
        Ok(Some((atoms, weight)))
    }

    /// Drops the elements that no species contains, and returns the symbols of the rest.
    pub fn keep_used(self, species: &mut [Species]) -> Vec<String> {
        let used: Vec<usize> =
            (0..self.known.len()).filter(|&e| species.iter().any(|s| s.atoms[e] != 0.0)).collect();
        for species in species {
            species.atoms = used.iter().map(|&e| species.atoms[e]).collect();
        }
        used.iter().map(|&e| self.known[e].0.clone()).collect()
    }
}
