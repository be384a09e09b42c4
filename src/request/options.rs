//! The choices that shape a request or its answer, and are no part of a surface.

use crate::choice::choice;

choice! {
    /// The form of a grid's or a chain's answer.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub(crate) enum GridFormat {
        #[default]
        Json = "json",
        Csv = "csv",
        Svg = "svg",
    }
}

choice! {
    /// The form of a portfolio's answer.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) enum RiskFormat {
        Json = "json",
        Text = "text",
        Csv = "csv",
    }
}

choice! {
    /// What stands between a number's whole part and its fraction.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) enum DecimalMark {
        Point = "point",
        Comma = "comma",
    }
}

choice! {
    /// The order of day, month and year in a date that is all numbers.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) enum DateOrder {
        Dmy = "dmy",
        Mdy = "mdy",
        Ymd = "ymd",
    }
}

choice! {
    /// How a history writes a rate of 5%: as 5, or as 0.05.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) enum RateUnit {
        Percent = "percent",
        Decimal = "decimal",
    }
}

choice! {
    /// An option that is on or off.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) enum Switch {
        Off = "false",
        On = "true",
    }
}
