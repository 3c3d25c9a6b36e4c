//! What the pictures and the report show, gathered from the analyses as plain data.
//!
//! Each type here has a `gather` that asks a [`System`](crate::System) all that one picture needs.
//! `render::pictures` then lays the data out and words them, and asks nothing more.

mod availability;
mod drawing;
mod event_tree;
mod map;
mod plot;
mod report;
mod rounding;
mod sweep;

pub(crate) use availability::availability_curve;
pub use drawing::{DrawOptions, Format, View};
pub(crate) use drawing::{Drawing, GateRemark, Highlight, Selection, Shading, too_large_to_draw};
pub(crate) use event_tree::EventTree;
pub(crate) use map::Map;
pub use plot::Against;
pub(crate) use plot::{Plot, Quantity};
pub use report::ReportOptions;
pub(crate) use report::{
    Case, Curves, Inputs, LeadingSets, Live, Module, Omission, PlantReport, Report, SupplyReport,
    Topic, left_to_explain,
};
pub(crate) use rounding::round_step;
pub(crate) use sweep::Variable;
