//! Finds a unit that was meant for a whole fraction or power, but binds to its last number: `1/2 mm` is 500.

/// What is known of the units of a part of an expression.
#[derive(Clone, Copy, Default)]
pub(super) struct UnitPower {
    /// The number of factors with a unit, less that of the divisors with one. A coordinate counts as such a
    /// factor.
    power: i32,
    /// Whether it holds a coordinate, the time, or a power of a unit, which may cancel any unit.
    is_open: bool,
    /// Whether any of its units is other than SI, and not settled by brackets.
    is_scaled: bool,
}

impl UnitPower {
    pub const VARIABLE: Self = Self { power: 1, is_open: true, is_scaled: false };
    pub const UNKNOWN: Self = Self { power: 0, is_open: true, is_scaled: false };

    pub fn of_unit(is_scaled: bool) -> Self {
        Self { power: 1, is_open: false, is_scaled }
    }

    /// In `1/(2 mm)` the unit is where it was meant to be.
    pub fn in_brackets(self) -> Self {
        Self { is_scaled: self.is_scaled && self.power < 0, ..self }
    }

    /// The units of a function of these `arguments`. `None` if a unit is misplaced.
    pub fn of_function(name: &str, arguments: &[Self]) -> Option<Self> {
        match (name, arguments) {
            ("abs", &[only]) => Some(only),
            ("min" | "max" | "if", &[.., first, second]) => first.joined("+", second),
            _ if arguments.iter().all(|own| own.power == 0 && !own.is_open) => Some(Self::default()),
            _ => Some(Self::UNKNOWN),
        }
    }

    pub fn times(self, other: Self) -> Self {
        self.with(other, self.power + other.power)
    }

    fn with(self, other: Self, power: i32) -> Self {
        Self { power, is_open: self.is_open || other.is_open, is_scaled: self.is_scaled || other.is_scaled }
    }

    /// Whether it is a constant whose unit has ended up in a divisor.
    pub fn is_inverted(self) -> bool {
        self.power < 0 && self.is_scaled && !self.is_open
    }

    /// The units of `self` and `other` joined by an operator. `None` if a unit is misplaced.
    pub fn joined(self, symbol: &str, other: Self) -> Option<Self> {
        match symbol {
            "*" => Some(self.times(other)),
            "/" => Some(self.with(other, self.power - other.power)),
            "^" | "**" if other.power > 0 && other.is_scaled && !other.is_open => None,
            "^" | "**" => Some(if self.power == 0 { self.with(other, 0) } else { Self::UNKNOWN }),
            _ if self.power * other.power < 0 && (self.is_inverted() || other.is_inverted()) => None,
            "+" | "-" => Some(self.with(other, if self.power == 0 { other.power } else { self.power })),
            _ => Some(Self::UNKNOWN),
        }
    }
}
