//! The schemas of a chain's request.

use serde_json::json;
use utoipa::openapi::path::{Parameter, ParameterIn};
use utoipa::openapi::schema::{
    AdditionalProperties, ArrayBuilder, ObjectBuilder, SchemaType, Type,
};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use super::histories::HISTORIES;
use crate::choice::Choice;
use crate::format::{history, schema};
use crate::request::chain::{CHAIN_FIELDS, ChainPurpose, SMILE_FIELDS};

/// The fields that go with a file.
pub(crate) struct ChainQuery;
/// The same, where its smile is wanted.
pub(crate) struct SmileQuery;
/// A chain as JSON.
pub(crate) struct ChainBody;
/// A chain as a form with files.
pub(crate) struct ChainForm;
/// One row of a chain in JSON.
struct ChainBodyRow;

impl IntoParams for ChainQuery {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        schema::described_query(
            CHAIN_FIELDS,
            schema::PAPERS_RATES,
            ChainPurpose::Contracts.describer(),
        )
    }
}

impl IntoParams for SmileQuery {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        schema::described_query(SMILE_FIELDS, schema::PAPERS_RATES, ChainPurpose::Smile.describer())
    }
}

impl PartialSchema for ChainBody {
    fn schema() -> RefOr<Schema> {
        let rows = ArrayBuilder::new()
            .description(Some("The contracts. A bad one is `invalid`, and spoils no other."))
            .items(Ref::from_schema_name(ChainBodyRow::name()))
            .min_items(Some(1));
        let example = json!({
            "spot": 102.4, "valuation_date": "2027-01-15", "rate": 0.04, "rate_volatility": 0,
            "rows": [{"symbol": "XYZ270319P00100000", "bid": 3.55, "ask": 3.65}],
        });
        let body = schema::described_body(CHAIN_FIELDS, ChainPurpose::Contracts.describer());
        let body = HISTORIES.iter().fold(body, |body, (input, what)| {
            body.property(input.name(), history::in_request(what))
        });
        body.property("rows", rows).required("rows").examples([example]).into()
    }
}

impl ToSchema for ChainBody {
    fn schemas(all: &mut Vec<(String, RefOr<Schema>)>) {
        all.push((ChainBodyRow::name().into(), ChainBodyRow::schema()));
    }
}

impl PartialSchema for ChainForm {
    fn schema() -> RefOr<Schema> {
        let form = schema::form("The chain, as it was downloaded.");
        HISTORIES
            .iter()
            .fold(form, |form, (input, what)| form.property(input.name(), history::in_form(what)))
            .into()
    }
}

impl ToSchema for ChainForm {}

impl PartialSchema for ChainBodyRow {
    fn schema() -> RefOr<Schema> {
        let member = |main, description| {
            let types = SchemaType::from_iter([main, Type::Null]);
            ObjectBuilder::new().schema_type(types).description(Some(description))
        };
        ObjectBuilder::new()
            .description(Some(
                "A contract. Its members may have any name that a file's columns may.",
            ))
            .property(
                "symbol",
                member(Type::String, "An OCC symbol gives the type, the expiry and the strike."),
            )
            .property("option_type", member(Type::String, "`put` or `call`."))
            .property("expiry", member(Type::String, "A date, perhaps with a time."))
            .property("strike", member(Type::Number, "Above 0."))
            .property("bid", member(Type::Number, "0 or null if there is none."))
            .property("ask", member(Type::Number, "0 or null if there is none."))
            .property("price", member(Type::Number, "For a contract with no bid and no ask."))
            .property("last", member(Type::Number, "The last trade, for one with no price either."))
            .additional_properties(Some(AdditionalProperties::FreeForm(true)))
            .into()
    }
}

impl ToSchema for ChainBodyRow {}
