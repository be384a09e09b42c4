//! The choices that shape a request or its answer, and are no part of a surface.

use crate::model::Choice;

/// The form of a grid's or a chain's answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum GridFormat {
    #[default]
    Json,
    Csv,
    Svg,
}

impl Choice for GridFormat {
    const ALL: &[Self] = &[Self::Json, Self::Csv, Self::Svg];
    fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Svg => "svg",
        }
    }
}

/// What stands between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

impl Choice for DecimalMark {
    const ALL: &[Self] = &[Self::Point, Self::Comma];
    fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

/// The order of day, month and year in a date that is all numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl Choice for DateOrder {
    const ALL: &[Self] = &[Self::Dmy, Self::Mdy, Self::Ymd];
    fn name(self) -> &'static str {
        match self {
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
            Self::Ymd => "ymd",
        }
    }
}

/// How a history writes a rate of 5%: as 5, or as 0.05.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RateUnit {
    Percent,
    Decimal,
}

impl Choice for RateUnit {
    const ALL: &[Self] = &[Self::Percent, Self::Decimal];
    fn name(self) -> &'static str {
        match self {
            Self::Percent => "percent",
            Self::Decimal => "decimal",
        }
    }
}

/// An option that is on or off.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Switch {
    Off,
    On,
}

impl Choice for Switch {
    const ALL: &[Self] = &[Self::Off, Self::On];
    fn name(self) -> &'static str {
        match self {
            Self::Off => "false",
            Self::On => "true",
        }
    }
}
