//! The columns of one table of positions.

use crate::format::header::{ColumnRole, FileKind, Words};
use crate::format::table::{ColumnKind, NamedColumns, Record};
use crate::request::{Field, FieldSet, Kind};

/// The roles that a request may name a column for.
pub(super) const NAMED: [(&str, ColumnRole); 11] = [
    ("symbol", ColumnRole::Symbol),
    ("root", ColumnRole::Root),
    ("quantity", ColumnRole::Quantity),
    ("side", ColumnRole::Direction),
    ("multiplier", ColumnRole::ContractSize),
    ("mark", ColumnRole::Price),
    ("spot", ColumnRole::Spot),
    ("option_type", ColumnRole::Type),
    ("strike", ColumnRole::Strike),
    ("expiry", ColumnRole::Expiry),
    ("volatility", ColumnRole::Other(Field::Volatility)),
];

/// The place and the role of each column that is read. Of those with one role, the surest comes first.
#[derive(Debug, Clone)]
pub(super) struct ExportSection {
    columns: Vec<(usize, ColumnRole)>,
    pub(super) width: usize,
    /// In a statement whose every line starts with the name of its section, that name.
    pub(super) prefix: Option<String>,
}

/// What a line is to the lines below it.
pub(super) enum Header {
    Positions(ExportSection),
    /// It has quantities and names too, but they are those of trades.
    Trades,
    /// That of any other section of a statement.
    Other,
}

impl Header {
    pub(super) fn of(line: &Record, named: &NamedColumns<ColumnRole>) -> Option<Self> {
        let prefix = (line.cell(1) == "Header").then(|| line.cell(0).to_owned());
        let section = ExportSection { columns: columns(line, named), width: line.len(), prefix };
        let has_name =
            [ColumnRole::Symbol, ColumnRole::Description, ColumnRole::Strike, ColumnRole::Root]
                .iter()
                .any(|&it| section.has(it));
        match &section.prefix {
            Some(name) if !Words::of(name).any_of("position positions") => Some(Self::Other),
            _ if !section.has(ColumnRole::Quantity) || !has_name => {
                section.prefix.map(|_| Self::Other)
            }
            _ if section.has(ColumnRole::OfTrades) => Some(Self::Trades),
            _ => Some(Self::Positions(section)),
        }
    }

    /// How sure it is that the file's positions are under this line.
    pub(super) fn score(&self) -> usize {
        if let Self::Positions(section) = self { 2 + section.columns.len() } else { 1 }
    }
}

/// Whether `line` heads positions, and not quotes. A chain may have a `Size`, but then a bid or an ask, and no value.
pub(crate) fn is_header_of_positions(line: &Record) -> bool {
    use ColumnRole::*;
    let Some(Header::Positions(section)) = Header::of(line, &NamedColumns::NONE) else {
        return false;
    };
    let is_held = |cell| Words::of(cell).any_of("position positions held holding");
    !section.has(Bid) && !section.has(Ask) || section.has(Worth) || line.cells().any(is_held)
}

fn columns(line: &Record, named: &NamedColumns<ColumnRole>) -> Vec<(usize, ColumnRole)> {
    // Only a field's canonical name counts: `theta` and `gamma` are a broker's Greeks.
    let field = |name: &str| {
        let field =
            FieldSet::PARAMETERS.with(&[Field::Rate]).without(Field::CirVolatility).find(name);
        field.filter(|field| field.name() == name).map(|field| (0, ColumnRole::Other(field)))
    };
    let listed = |name: &str| match (name, FileKind::Portfolio.recognise(name)) {
        ("x", _) => Some((0, ColumnRole::Spot)),
        // In a book it is the years left.
        ("maturity", _) => None,
        (_, known) => known
            .filter(|it| !it.may_be_of_trades() && it.key != "exercise")
            .map(|it| (it.rank + 1, it.role)),
    };
    let role = |(index, (name, key)): (usize, (&str, Option<ColumnRole>))| {
        let found =
            || listed(name).or_else(|| field(&name.to_lowercase())).filter(|it| !named.names(it.1));
        key.map(|role| (0, role)).or_else(found).map(|(rank, role)| (rank, index, role))
    };
    let mut columns =
        Vec::from_iter(line.cells().zip(named.keys(line)).enumerate().filter_map(role));
    columns.sort_by_key(|&(rank, index, _)| (rank, index));
    columns.into_iter().map(|(_, index, role)| (index, role)).collect()
}

impl ExportSection {
    pub(super) fn has(&self, role: ColumnRole) -> bool {
        self.columns.iter().any(|column| column.1 == role)
    }

    /// The cells of `row` in the columns of this `role` that say anything.
    pub(super) fn cells<'a>(
        &self,
        row: &'a Record,
        role: ColumnRole,
    ) -> impl Iterator<Item = &'a str> + Clone {
        let cells = self
            .columns
            .iter()
            .filter(move |column| column.1 == role)
            .map(|column| row.cell(column.0));
        cells.filter(|cell| !is_blank(cell))
    }

    pub(super) fn cell<'a>(&self, row: &'a Record, role: ColumnRole) -> Option<&'a str> {
        self.cells(row, role).next()
    }

    /// The same, for a role whose lesser columns hold something else: `Size` beside `Quantity` is no quantity.
    pub(super) fn surest<'a>(&self, row: &'a Record, role: ColumnRole) -> Option<&'a str> {
        self.columns
            .iter()
            .find(|column| column.1 == role)
            .map(|column| row.cell(column.0))
            .filter(|cell| !is_blank(cell))
    }

    /// The fields that have a column under their own names, each with its cell.
    pub(super) fn fields<'a>(&self, row: &'a Record) -> impl Iterator<Item = (Field, &'a str)> {
        self.columns.iter().filter_map(|&(index, role)| match role {
            ColumnRole::Other(field) if !is_blank(row.cell(index)) => {
                Some((field, row.cell(index)))
            }
            _ => None,
        })
    }

    /// What each column of its header holds, so that the file's numbers and dates can show their form.
    pub(super) fn kinds(&self) -> Vec<Option<ColumnKind>> {
        use ColumnRole::*;
        let mut kinds = vec![None; self.width];
        for &(index, role) in &self.columns {
            kinds[index] = match role {
                Quantity | Price | Last | Bid | Ask | Spot | Strike | Worth => {
                    Some(ColumnKind::Amount)
                }
                Expiry | ValuationDate => Some(ColumnKind::Date),
                Other(field) if matches!(field.kind(), Kind::Number(_)) => {
                    Some(ColumnKind::Fraction)
                }
                _ => None,
            };
        }
        kinds
    }
}

fn is_blank(cell: &str) -> bool {
    cell.trim_matches(['-', '—', '–']).is_empty() || cell.eq_ignore_ascii_case("n/a")
}
