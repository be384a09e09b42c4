//! This file builds the OpenAPI specification, and serves it with its browser at `/docs`.

use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderValue, header};
use axum::middleware::map_response;
use axum::response::Response;
use axum::routing::get;
use utoipa::OpenApi as _;
use utoipa::openapi::header::HeaderBuilder;
use utoipa::openapi::path::Operation;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{
    Content, Object, ObjectBuilder, OpenApi, Ref, RefOr, ResponseBuilder, Schema,
};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::problem::{self, ProblemAnswer};
use super::{Shared, notices, reply};

/// Declares a type that stands for a set of fields in a route's `params(…)`. The second set has examples.
macro_rules! query_of {
    ($name:ident, $fields:expr, $filled:expr) => {
        struct $name;

        impl utoipa::IntoParams for $name {
            fn into_params(
                _: impl Fn() -> Option<utoipa::openapi::path::ParameterIn>,
            ) -> Vec<utoipa::openapi::path::Parameter> {
                crate::format::schema::query($fields, $filled)
            }
        }
    };
}

/// Declares a type that stands for a set of fields as a route's `request_body`.
macro_rules! body_of {
    ($name:ident, $fields:expr) => {
        struct $name;

        impl utoipa::ToSchema for $name {}

        impl utoipa::PartialSchema for $name {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                crate::format::schema::body($fields).into()
            }
        }
    };
}

pub(super) use {body_of, query_of};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Stopline",
        description = "Prices, exercise boundaries and hedges of American options when the interest \
            rate is random. Times are years. Rates, yields and volatilities are decimals a year, \
            continuously compounded. Amounts are in the currency of the strike.",
    ),
    tags(
        (name = "pricing", description = "Surfaces, and what they answer."),
        (name = "operations", description = "For load balancers and monitoring."),
    ),
    components(schemas(ProblemAnswer)),
)]
struct Preamble;

/// The set of operations that can give an error.
#[derive(Clone, Copy)]
enum Source {
    Any,
    Pricing,
    Bodies,
}

const ERRORS: [(&str, &str, Source, &str); 10] = [
    ("400", "Unreadable", Source::Bodies, "The body cannot be read."),
    ("401", "NoKey", Source::Any, "The service has keys, and the request gave none of them."),
    ("403", "ForeignPage", Source::Bodies, "A page of an origin that is not allowed sent this."),
    ("408", "SlowBody", Source::Bodies, "The body came too slowly."),
    ("409", "Unnamed", Source::Pricing, "No surface is named, and there is none to assume."),
    ("413", "TooLarge", Source::Pricing, "The request is too large."),
    ("422", "Invalid", Source::Pricing, "A field is at fault, or the set is past the work limit."),
    ("500", "Fault", Source::Any, "A fault of the service."),
    ("503", "Overloaded", Source::Any, "Overloaded. Try again after `Retry-After` seconds."),
    ("504", "Late", Source::Pricing, "The deadline passed."),
];

/// The whole specification, from the routes that need a key and those that do not.
pub(super) fn specification(mut guarded: OpenApi, open: OpenApi) -> OpenApi {
    for item in guarded.paths.paths.values_mut() {
        [&mut item.get, &mut item.post].into_iter().flatten().for_each(add_key_and_errors);
    }
    let mut whole = Preamble::openapi().merge_from(guarded).merge_from(open);
    let components = whole.components.get_or_insert_default();
    components.add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    for (_, name, _, description) in ERRORS {
        let content = Content::new(Some(Ref::from_schema_name("Problem")));
        let response = ResponseBuilder::new().description(description);
        let response = response.content(problem::CONTENT_TYPE, content).build();
        components.responses.insert(name.into(), response.into());
    }
    for schema in components.schemas.values_mut() {
        if let Some(object) = as_one_object(schema) {
            *schema = object.into();
        }
    }
    whole
}

/// A struct with flattened members is derived as an `allOf` of objects, whose members generators drop.
fn as_one_object(schema: &RefOr<Schema>) -> Option<Object> {
    match schema {
        RefOr::T(Schema::Object(object)) => Some(object.clone()),
        RefOr::T(Schema::AllOf(all)) => {
            let mut whole = ObjectBuilder::new().description(all.description.clone()).build();
            for part in &all.items {
                let Object { properties, required, .. } = as_one_object(part)?;
                whole.properties.extend(properties);
                whole.required.extend(required);
            }
            Some(whole)
        }
        _ => None,
    }
}

fn add_key_and_errors(operation: &mut Operation) {
    // The empty requirement says that a service may run without keys.
    let key = SecurityRequirement::new("key", [""; 0]);
    operation.security = Some(vec![SecurityRequirement::default(), key]);
    let is_pricing = operation.tags.iter().flatten().any(|tag| tag == "pricing");
    if is_pricing && let Some(RefOr::T(answer)) = operation.responses.responses.get_mut("200") {
        let header = HeaderBuilder::new().description(Some(notices::DESCRIPTION)).build();
        answer.headers.insert(notices::HEADER.to_string(), header.into());
    }
    for (status, name, source, _) in ERRORS {
        let applies = match source {
            Source::Any => true,
            Source::Pricing => is_pricing,
            Source::Bodies => operation.request_body.is_some(),
        };
        if applies {
            let responses = &mut operation.responses.responses;
            responses.entry(status.into()).or_insert(Ref::from_response_name(name).into());
        }
    }
}

/// The routes `/openapi.yaml` and `/docs`, whose browser is compiled in and calls no other host.
pub(super) fn router(specification: &OpenApi) -> Router<Shared> {
    let yaml = Bytes::from(specification.to_yaml().expect("the specification has only text keys"));
    let config = Config::from("../openapi.yaml").validator_url("none").use_base_layout();
    let browser = Router::from(SwaggerUi::new("/docs").config(config.try_it_out_enabled(true)));
    browser
        .layer(map_response(allow_own_files))
        .route("/openapi.yaml", get(async || reply::with_type("application/yaml", yaml)))
}

async fn allow_own_files(mut response: Response) -> Response {
    const POLICY: &str = "default-src 'self'; img-src 'self' data: blob:; \
        style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";
    let policy = HeaderValue::from_static(POLICY);
    response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    response
}
