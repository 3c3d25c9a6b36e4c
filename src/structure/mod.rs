//! From the success-path graph to decision diagrams and set families.

mod circuit;

pub(crate) use circuit::{Circuit, Diagram, Input, Node};
