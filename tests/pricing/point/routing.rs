//! Which engine answers, and what each refusal says.

use stopline::{Engine, Error, Model, ParametersBuilder, PointPricer, Pricer};

use crate::fixtures::{PAPER_POINT, paper};

fn engine_of(set: ParametersBuilder) -> Result<Engine, Error> {
    PointPricer::solve(&set.build().unwrap(), PAPER_POINT).map(|pricer| pricer.engine())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, field: &str, remedy: &str) {
    match result {
        Err(Error::Invalid(errors))
            if errors[0].field == field && errors[0].message.contains(remedy) => {}
        other => panic!("{other:?} is no refusal of {field} with {remedy}"),
    }
}

#[test]
fn one_point_takes_the_point_engine_unless_another_is_asked_for_or_needed() {
    assert_eq!(engine_of(paper()), Ok(Engine::Point));
    assert_eq!(engine_of(paper().dividend_yield(-0.03)), Ok(Engine::Point));
    assert_eq!(engine_of(paper().engine(Engine::Integral)), Ok(Engine::Integral));
    assert_eq!(engine_of(paper().model(Model::Cir).maturity(0.1)), Ok(Engine::Pde));
}

#[test]
fn other_models_are_refused_the_point_engine_and_a_negative_yield() {
    let cir = paper().model(Model::Cir);
    assert_refused(engine_of(cir.clone().engine(Engine::Point)), "engine", "use auto or pde");
    assert_refused(engine_of(cir.dividend_yield(-0.01)), "dividend_yield", "vasicek or hull_white");
}

#[test]
fn a_surface_is_refused_where_there_can_be_none() {
    let surface = |set: ParametersBuilder| Pricer::solve(&set.build().unwrap());
    assert_refused(surface(paper().engine(Engine::Point)), "engine", "PointPricer");
    assert_refused(surface(paper().dividend_yield(-0.01)), "dividend_yield", "PointPricer");
    assert_refused(
        engine_of(paper().dividend_yield(-0.01).engine(Engine::Pde)),
        "dividend_yield",
        "auto or point",
    );
}
