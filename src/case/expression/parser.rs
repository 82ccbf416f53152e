//! A precedence-climbing parser from text to postfix operations.

use ignidg_input::{Dimension, InputError, Node, Result, Unit, parse_number, suggestion};

use super::Operation::{self, Binary, Choose, Coordinate, Jump, Number, Smooth, Test, Time};
use super::unit_power::UnitPower;
use crate::mesh::AXES;
use crate::table::{CELSIUS_ZERO, strip_celsius};

const MAX_LENGTH: usize = 20_000;
const MAX_DEPTH: usize = 64;
/// In lower case only, so that a `T` for the temperature is an error.
const TIME: &str = "t";

const FUNCTIONS: [(&str, Operation); 22] = [
    ("sin", Smooth(f64::sin)),
    ("cos", Smooth(f64::cos)),
    ("tan", Smooth(f64::tan)),
    ("asin", Smooth(f64::asin)),
    ("acos", Smooth(f64::acos)),
    ("atan", Smooth(f64::atan)),
    ("sinh", Smooth(f64::sinh)),
    ("cosh", Smooth(f64::cosh)),
    ("tanh", Smooth(f64::tanh)),
    ("exp", Smooth(f64::exp)),
    ("ln", Smooth(f64::ln)),
    ("log", Smooth(f64::ln)),
    ("log10", Smooth(f64::log10)),
    ("sqrt", Smooth(f64::sqrt)),
    ("abs", Smooth(f64::abs)),
    ("floor", Jump(f64::floor)),
    ("sign", Jump(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("atan2", Binary(f64::atan2)),
    ("pow", Binary(f64::powf)),
    ("min", Binary(|a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", Binary(|a, b| if a > b || a.is_nan() { a } else { b })),
    ("if", Choose),
];

const AND: Operation = Test(|a, b| a != 0.0 && b != 0.0);
const OR: Operation = Test(|a, b| a != 0.0 || b != 0.0);
const COMPARISON: u8 = 3;
const POWER: u8 = 6;

/// With their precedence. A symbol comes before any that it starts with.
const OPERATORS: [(&str, u8, Operation); 16] = [
    ("or", 1, OR),
    ("||", 1, OR),
    ("and", 2, AND),
    ("&&", 2, AND),
    ("<=", COMPARISON, Test(|a, b| a <= b)),
    (">=", COMPARISON, Test(|a, b| a >= b)),
    ("==", COMPARISON, Test(|a, b| a == b)),
    ("!=", COMPARISON, Test(|a, b| a != b)),
    ("<", COMPARISON, Test(|a, b| a < b)),
    (">", COMPARISON, Test(|a, b| a > b)),
    ("+", 4, Binary(|a, b| a + b)),
    ("-", 4, Binary(|a, b| a - b)),
    ("**", POWER, Binary(f64::powf)),
    ("^", POWER, Binary(f64::powf)),
    ("*", 5, Binary(|a, b| a * b)),
    ("/", 5, Binary(|a, b| a / b)),
];

struct Parser<'a> {
    rest: &'a str,
    node: &'a Node,
    measures: Dimension,
    axes: usize,
    /// Whether a coordinate appears, so that lengths may appear beside the quantity's own unit.
    is_field: bool,
    /// Whether `t` may appear, and whether it does, so that times and frequencies may.
    knows_time: bool,
    uses_time: bool,
    depth: usize,
    program: Vec<Operation>,
}

pub(super) fn parse(
    node: &Node,
    measures: Dimension,
    axes: usize,
    knows_time: bool,
) -> Result<Vec<Operation>> {
    let text = node.text()?.replace(['\u{2212}', '\u{2013}'], "-");
    if text.len() > MAX_LENGTH {
        return Err(node.error(format!("the expression is longer than the limit of {MAX_LENGTH} characters")));
    }
    if let Some(celsius) = strip_celsius(&text, measures).and_then(parse_number) {
        return Ok(vec![Number(celsius + CELSIUS_ZERO)]);
    }
    let words = || text.split(|c: char| !c.is_alphanumeric());
    let is_field = words().any(|word| axis_named(word).is_some());
    let uses_time = words().any(|word| word == TIME);
    let mut parser = Parser {
        rest: &text,
        node,
        measures,
        axes,
        is_field,
        knows_time,
        uses_time,
        depth: 0,
        program: Vec::new(),
    };
    if parser.expression(0)?.is_inverted() {
        return Err(parser.misplaced_unit());
    }
    if parser.rest.trim().is_empty() { Ok(parser.program) } else { Err(parser.expected("an operator")) }
}

fn axis_named(word: &str) -> Option<usize> {
    AXES.iter().position(|axis| axis.eq_ignore_ascii_case(word))
}

/// The name at the start of `text`.
fn word(text: &str) -> &str {
    let end = text.find(|c: char| !(c.is_alphanumeric() || "_°".contains(c))).unwrap_or(text.len());
    if text.starts_with(|c: char| c.is_ascii_digit()) { "" } else { &text[..end] }
}

/// The length of the name and the power of one factor of a unit, at the start of `text`.
fn unit_factor(text: &str) -> Option<usize> {
    let name = word(text);
    let is_reserved =
        axis_named(name).is_some() || ["", "pi", "and", "or", TIME].contains(&&*name.to_lowercase());
    let after = &text[name.len()..];
    let power = after.strip_prefix('^').map(|power| power.strip_prefix('-').unwrap_or(power));
    let left = power.map_or(after, |power| power.trim_start_matches(|c: char| c.is_ascii_digit()));
    (!is_reserved && !after.starts_with('(')).then_some(text.len() - left.len())
}

impl Parser<'_> {
    fn expected(&self, wanted: &str) -> InputError {
        let found = match self.rest.trim() {
            "" => "the end".to_owned(),
            rest => format!("`{}`", rest.chars().take(20).collect::<String>()),
        };
        let hint = if self.rest.starts_with(',') { "; write decimals with a point" } else { "" };
        self.node.error(format!("expected {wanted}, found {found}{hint}"))
    }

    fn peek(&self, symbol: &str) -> bool {
        let rest = self.rest.trim_start();
        if word(symbol).is_empty() {
            rest.starts_with(symbol)
        } else {
            word(rest).eq_ignore_ascii_case(symbol)
        }
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found = self.peek(symbol);
        if found {
            self.rest = &self.rest.trim_start()[symbol.len()..];
        }
        found
    }

    fn require(&mut self, symbol: &str) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn misplaced_unit(&self) -> InputError {
        self.node.error("a unit binds only to the number before it; use brackets, as in (1/2) mm or 1/(2 mm)")
    }

    /// Parses operators that bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<UnitPower> {
        self.depth += 1;
        if self.depth > MAX_DEPTH || self.program.len() > 2 * MAX_LENGTH {
            return Err(self
                .node
                .error(format!("the expression is nested deeper than the limit of {MAX_DEPTH}")));
        }
        let mut units = self.operand()?;
        let mut compared: Option<std::ops::Range<usize>> = None;
        while let Some(&(symbol, precedence, operation)) =
            OPERATORS.iter().find(|operator| self.peek(operator.0)).filter(|operator| operator.1 >= weakest)
        {
            self.take(symbol);
            // a < b < c means a < b and b < c.
            let middle = compared.take().filter(|_| precedence == COMPARISON);
            middle.iter().for_each(|middle| self.program.extend_from_within(middle.clone()));
            let start = self.program.len();
            let right = self.expression(if precedence == POWER { POWER } else { precedence + 1 })?;
            units = units.joined(symbol, right).ok_or_else(|| self.misplaced_unit())?;
            // In a < b < c, it is b that meets c.
            if precedence == COMPARISON {
                units = right;
            }
            compared = (precedence == COMPARISON).then_some(start..self.program.len());
            self.program.push(operation);
            self.program.extend(middle.map(|_| AND));
        }
        self.depth -= 1;
        Ok(if compared.is_some() { UnitPower::UNKNOWN } else { units })
    }

    fn operand(&mut self) -> Result<UnitPower> {
        if self.take("-") {
            let units = self.expression(POWER)?;
            self.program.push(Smooth(|x| -x));
            Ok(units)
        } else if self.take("+") {
            self.expression(POWER)
        } else if self.take("not") {
            self.expression(COMPARISON)?;
            self.program.extend([Number(0.0), Test(|a, b| a == b)]);
            Ok(UnitPower::UNKNOWN)
        } else if self.take("(") {
            let units = self.expression(0)?;
            self.require(")")?;
            Ok(units.in_brackets().times(self.scale_by_unit()?))
        } else if self.take("pi") {
            self.program.push(Number(std::f64::consts::PI));
            Ok(UnitPower::default())
        } else if word(self.rest.trim_start()).is_empty() {
            let number = self.number()?;
            let (value, units) = self.with_unit(number)?;
            self.program.push(Number(value));
            Ok(units)
        } else {
            self.name()
        }
    }

    fn number(&mut self) -> Result<f64> {
        let text = self.rest.trim_start();
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let mut end = digits(text);
        if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits(unsigned) > 0 {
                end = text.len() - unsigned.len() + digits(unsigned);
            }
        }
        let number = parse_number(&text[..end]).ok_or_else(|| self.expected("a finite number"))?;
        self.rest = &text[end..];
        Ok(number)
    }

    fn name(&mut self) -> Result<UnitPower> {
        let name = word(self.rest.trim_start());
        self.take(name);
        if name == TIME {
            self.program.push(Time);
            return self
                .knows_time
                .then_some(UnitPower::VARIABLE)
                .ok_or_else(|| self.node.error("only boundaries and sources can depend on `t`"));
        }
        if let Some(axis) = axis_named(name) {
            self.program.push(Coordinate(axis));
            return match self.axes {
                0 => Err(self.node.error(format!("this value cannot depend on `{name}`"))),
                axes if axis >= axes => Err(self.node.error(format!("a {axes}D mesh has no `{name}`"))),
                _ => Ok(UnitPower::VARIABLE),
            };
        }
        let Some(&(name, operation)) =
            FUNCTIONS.iter().find(|function| function.0.eq_ignore_ascii_case(name))
        else {
            let known = FUNCTIONS
                .iter()
                .map(|function| function.0)
                .chain(["pi"])
                .chain(AXES)
                .chain(self.knows_time.then_some(TIME));
            let hint = suggestion(name, known.clone());
            let known = known.collect::<Vec<_>>().join(", ");
            return Err(self.node.error(format!("unknown name `{name}`{hint} (valid here: {known})")));
        };
        let separators: &[&str] = match operation {
            Choose => &["(", ",", ","],
            Binary(_) => &["(", ","],
            _ => &["("],
        };
        let mut arguments = Vec::new();
        for separator in separators {
            self.require(separator)?;
            arguments.push(self.expression(0)?);
        }
        self.require(")")?;
        self.program.push(operation);
        let units = UnitPower::of_function(name, &arguments).ok_or_else(|| self.misplaced_unit())?;
        Ok(units.times(self.scale_by_unit()?))
    }

    fn scale_by_unit(&mut self) -> Result<UnitPower> {
        let (factor, units) = self.with_unit(1.0)?;
        if factor != 1.0 {
            self.program.extend([Number(factor), Binary(|a, b| a * b)]);
        }
        Ok(units)
    }

    /// `value` in SI, if a unit follows.
    fn with_unit(&mut self, value: f64) -> Result<(f64, UnitPower)> {
        let text = self.rest.trim_start();
        let Some(mut end) = unit_factor(text) else { return Ok((value, UnitPower::default())) };
        while let Some(next) = text[end..].trim_start().strip_prefix(['/', '*']).map(str::trim_start)
            && let Some(length) = unit_factor(next)
        {
            end = text.len() - next.len() + length;
        }
        self.rest = &text[end..];
        let unit = Unit::parse(&text[..end], self.node)?;
        let others = [
            (Dimension::LENGTH, self.is_field),
            (Dimension::TIME, self.uses_time),
            (Dimension::NONE.per_time(), self.uses_time),
            (self.measures.per_time(), self.uses_time),
            (Dimension::VELOCITY, self.is_field && self.uses_time),
        ];
        let as_other = others
            .into_iter()
            .filter(|other| other.1)
            .find_map(|other| unit.to_si(value, other.0, self.node).ok());
        let in_si = as_other.map_or_else(|| unit.to_si(value, self.measures, self.node), Ok)?;
        Ok((in_si, UnitPower::of_unit(in_si != value)))
    }
}
