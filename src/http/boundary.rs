//! `/boundary`: solves a surface, and shows its exercise boundary on a grid.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::Uri;
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::openapi::{body_of, query_of};
use super::problem::ProblemDetails;
use super::{Shared, body, notices, reply};
use crate::choice::Choice;
use crate::error::Error;
use crate::format::answer::{ParametersAnswer, WarningAnswer};
use crate::format::schema;
use crate::format::{self, json, query, svg};
use crate::pricing::{SurfaceSet, View};
use crate::request::{Field, FieldSet, GridFormat, Validator, read_axes};
use crate::service::{Pool, Provenance, Service, log};
use crate::valuation::{Grid, Identified, Quantity};

const BODY_FIELDS: FieldSet = FieldSet::OPTION.with(FieldSet::SMILE).with(&[Field::DateOrder]);
const GRID: FieldSet = BODY_FIELDS.with(&[Field::Times, Field::Rates, Field::Spots, Field::Format]);

/// A grid of more values than this would hold up cached prices, so it goes to the pool.
const MOST_INLINE_CELLS: usize = 256;

/// The most that one value of a grid takes, as a number and then as text.
const CELL_BYTES: usize = 128;

body_of!(Parameters, BODY_FIELDS);
query_of!(GridQuery, GRID, schema::PAPER);

/// A solved surface, and a grid of its values.
#[derive(Serialize, ToSchema)]
#[schema(as = Boundary)]
struct BoundaryAnswer<'a> {
    /// Stands for the parameters in any later request, to any replica.
    surface_id: &'a str,
    parameters: ParametersAnswer,
    /// The engine that solved it: `integral` or `pde`.
    #[schema(example = "integral")]
    engine: &'static str,
    /// Whether the answer needed no solve.
    cached: bool,
    /// What the solve took when it ran, in milliseconds.
    solve_ms: f64,
    /// The lowest and highest short rate that is answered without a further solve.
    #[schema(min_items = 2, max_items = 2)]
    rate_band: [f64; 2],
    /// The estimate of the price error, in the currency of the strike.
    error_estimate: f64,
    warnings: Vec<WarningAnswer<'a>>,
    /// The grid's times, in years.
    t: &'a [f64],
    /// The grid's short rates.
    #[serde(skip_serializing_if = "Option::is_none")]
    r: Option<&'a [f64]>,
    /// The grid's stock prices, where they were asked for in place of rates.
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<&'a [f64]>,
    /// `boundary[i][j] = b(t[i], r[j])`. Where exercise is never optimal, a put's is 0 and a
    /// call's is null.
    #[serde(skip_serializing_if = "Option::is_none")]
    boundary: Option<&'a [Vec<Option<f64>>]>,
    /// `critical_rate[i][j] = c(t[i], x[j])`. Null where no rate within the band triggers exercise.
    #[serde(skip_serializing_if = "Option::is_none")]
    critical_rate: Option<&'a [Vec<Option<f64>>]>,
}

/// Solve a surface
///
/// Solves for the exercise boundary, caches it, and makes it the surface that requests mean when
/// they name none. The body is read as JSON whatever its content type.
#[utoipa::path(
    post, path = "/boundary", operation_id = "solve", tag = "pricing", request_body = Parameters,
    responses((status = 200, description = "The surface, on a small grid.", body = BoundaryAnswer)),
)]
pub(super) async fn post(
    State(service): State<Shared>,
    uri: Uri,
    body: Body,
) -> Result<Response, ProblemDetails> {
    let advice = "put parameters in the body, or use GET for a grid";
    let (fields, _payload) = body::fields(&service, &uri, body, BODY_FIELDS, advice).await?;
    let mut validator = Validator::new(&fields, None);
    let surface = validator.surface().map(Arc::new);
    let (surface, response) = answer(&service, validator, surface).await?;
    service.set_latest(surface);
    Ok(notices::attach(response, &fields.notices()))
}

/// Read a boundary on a grid
///
/// The surface is named as for `GET /price`. With `r` the values are the boundary `b(t, r)`, and
/// with `x` a put's critical rate `c(t, x)`. A grid has at most 100,000 values.
#[utoipa::path(
    get, path = "/boundary", operation_id = "boundary", tag = "pricing", params(GridQuery),
    responses((status = 200, description = "The surface, on the grid.", content(
        (BoundaryAnswer = "application/json"),
        (String = "text/csv", example = "t,r,boundary\n0.0,0.0478,58.52\n"),
        (String = "image/svg+xml"),
    ))),
)]
pub(super) async fn get(
    State(service): State<Shared>,
    uri: Uri,
) -> Result<Response, ProblemDetails> {
    let fields = query::read(uri.query().unwrap_or_default(), GRID);
    let mut validator = Validator::new(&fields, None);
    let surface = service.named_or_latest(&mut validator)?;
    Ok(notices::attach(answer(&service, validator, surface).await?.1, &fields.notices()))
}

async fn answer(
    service: &Service,
    mut validator: Validator<'_>,
    surface: Option<Arc<Identified>>,
) -> Result<(Arc<Identified>, Response), ProblemDetails> {
    let format = validator.choice(Field::Format).unwrap_or_default();
    let parameters = surface.as_ref().map(|surface| &surface.parameters);
    let axes = read_axes(&mut validator, parameters, format);
    let (surface, axes) = validator.finish(surface.zip(axes))?;

    let (surfaces, needs) = (SurfaceSet::default(), Vec::from_iter(axes.needs()));
    let provenance = service.solve_missing(&surfaces, &surface, needs, None).await?;
    let room = service.reserve(axes.cells() * CELL_BYTES)?;
    let is_small = axes.cells() <= MOST_INLINE_CELLS;
    let render = move || {
        let grid = Grid::read(&surface.parameters, &surfaces, axes)?;
        let (content_type, bytes) = match format {
            GridFormat::Json => {
                let answer = BoundaryAnswer::new(&surface, &surfaces, provenance, &grid)?;
                (reply::JSON, json::readable(&answer))
            }
            GridFormat::Csv => (reply::CSV, format::grid::csv(&grid).into()),
            GridFormat::Svg => (reply::SVG, svg::plot(&grid, &surface.parameters).into()),
        };
        Ok::<_, Error>((surface, reply::holding(content_type, bytes, room)))
    };
    Ok(if is_small {
        render()?
    } else {
        service.pools.run(Pool::Quick, None, |_| render()).await?
    })
}

impl<'a> BoundaryAnswer<'a> {
    fn new(
        surface: &'a Identified,
        surfaces: &SurfaceSet,
        provenance: Provenance,
        grid: &'a Grid,
    ) -> Result<Self, Error> {
        let parameters = &surface.parameters;
        let core = surfaces.core(parameters)?.surface;
        let estimates =
            surfaces.solved().map(|surface| View { parameters, surface }.error_estimate());
        let is_boundary = grid.axes.quantity == Quantity::Boundary;
        Ok(Self {
            surface_id: &surface.id,
            parameters: parameters.into(),
            engine: core.engine().name(),
            cached: provenance.was_cached,
            solve_ms: log::milliseconds(provenance.solve_time),
            rate_band: [core.rate_band().start() + 0.0, core.rate_band().end() + 0.0],
            error_estimate: estimates.fold(0.0, f64::max),
            warnings: grid.warnings.iter().map(Into::into).collect(),
            t: &grid.axes.times,
            r: is_boundary.then_some(&grid.axes.columns),
            x: (!is_boundary).then_some(&grid.axes.columns),
            boundary: is_boundary.then_some(&grid.values),
            critical_rate: (!is_boundary).then_some(&grid.values),
        })
    }
}
