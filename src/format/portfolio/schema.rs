//! The schemas of a portfolio's request.

use serde_json::json;
use utoipa::openapi::path::{Parameter, ParameterIn};
use utoipa::openapi::schema::{
    AdditionalProperties, ArrayBuilder, ObjectBuilder, SchemaType, Type,
};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::format::schema;
use crate::request::portfolio::{RISK_FIELDS, description};

/// The fields that go with a file.
pub(crate) struct RiskQuery;
/// A portfolio as JSON.
pub(crate) struct RiskBody;
/// A portfolio as a form with files.
pub(crate) struct RiskForm;

impl IntoParams for RiskQuery {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        schema::described_query(RISK_FIELDS, schema::PAPERS_RATES, description)
    }
}

impl PartialSchema for RiskBody {
    fn schema() -> RefOr<Schema> {
        let open = || {
            ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(true)))
        };
        let member = |main, description| {
            ObjectBuilder::new()
                .schema_type(SchemaType::from_iter([main, Type::Null]))
                .description(Some(description))
        };
        let row = open()
            .property("symbol", member(Type::String, "A stock's ticker, or an option's symbol."))
            .property("quantity", member(Type::Number, "Negative if the position is short."))
            .property(
                "volatility",
                member(
                    Type::Number,
                    "By default the smile's, or else the one that `mark` implies.",
                ),
            )
            .property("mark", member(Type::Number, "Its price in the market, for one share."));
        let rows = ArrayBuilder::new().description(Some(
            "The positions. Their members may have any name that a file's columns may.",
        ));
        let markets = ArrayBuilder::new().description(Some("A parameter file for each stock, such as a smile's answer. The other members override them."));
        let example = json!({
            "spot": 102.4, "valuation_date": "2027-01-15", "rate": 0.04, "rate_volatility": 0,
            "rows": [{"symbol": "XYZ", "quantity": 200}, {"symbol": "XYZ270319P00100000", "quantity": 2, "mark": 3.6}],
        });
        schema::described_body(RISK_FIELDS, description)
            .property("parameters", markets.items(open()))
            .property("rows", rows.items(row).min_items(Some(1)))
            .required("rows")
            .examples([example])
            .into()
    }
}

impl ToSchema for RiskBody {}

impl PartialSchema for RiskForm {
    fn schema() -> RefOr<Schema> {
        schema::form("The positions, as the broker exported them. `parameters` may be repeated, once for each stock.").into()
    }
}

impl ToSchema for RiskForm {}
