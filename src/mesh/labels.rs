//! What a mesh file and a case say of the faces: their names, conditions and periodic partners.

use std::collections::{BTreeSet, HashMap};

use ignidg_input::{Place, Result, suggestion};

use super::unstructured::FaceKey;

/// What a case asks of the boundaries of a mesh file.
pub(crate) struct BoundaryRules<'a> {
    pub has_condition: &'a dyn Fn(&str) -> bool,
    pub periodic: Vec<NamedPair>,
}

/// Two boundaries that a case joins.
pub(crate) struct NamedPair {
    pub names: [String; 2],
    pub place: Place,
}

/// What the file says of one face.
#[derive(Default)]
pub(super) struct Label {
    pub names: Vec<String>,
    /// Whether it lies on a curve or surface that the file makes periodic.
    pub is_periodic: bool,
}

pub(super) struct Labels<'a> {
    pub faces: HashMap<FaceKey, Label>,
    pub rules: &'a BoundaryRules<'a>,
}

impl Labels<'_> {
    pub fn names_of(&self, key: &FaceKey) -> &[String] {
        self.faces.get(key).map_or(&[], |label| &label.names)
    }

    /// Those of the face's names that have a condition.
    pub fn conditions_of(&self, key: &FaceKey) -> Vec<&str> {
        let names = self.names_of(key).iter().map(String::as_str);
        names.filter(|name| (self.rules.has_condition)(name)).collect()
    }

    pub fn has_condition(&self, key: &FaceKey) -> bool {
        !self.conditions_of(key).is_empty()
    }

    /// A face that the file does not list may lie on any surface.
    pub fn may_be_periodic(&self, key: &FaceKey) -> bool {
        self.faces.get(key).is_none_or(|label| label.is_periodic)
    }

    /// The file's spelling of a name that a case gives at `place`, in any letter case.
    pub fn find_name(&self, wanted: &str, place: &Place) -> Result<&str> {
        let names = self.faces.values().flat_map(|label| &label.names);
        let names: BTreeSet<&str> = names.map(String::as_str).collect();
        let alike = || names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        names.get(wanted).or_else(alike).copied().ok_or_else(|| {
            let hint = suggestion(wanted, names.iter().copied());
            place.error(format!("the mesh has no boundary `{wanted}`{hint}"))
        })
    }
}
