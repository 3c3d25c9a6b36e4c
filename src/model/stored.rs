//! How petgraph's types are serialised: a vertex as its index, and a graph as two lists.

pub(super) mod vertices {
    use petgraph::graph::NodeIndex;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(vertices: &[NodeIndex], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(vertices.iter().map(|vertex| vertex.index() as u32))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<NodeIndex>, D::Error> {
        let indices = Vec::<u32>::deserialize(from)?;
        Ok(indices.into_iter().map(NodeIndex::from).collect())
    }
}

pub(super) mod graph {
    use petgraph::graph::DiGraph;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    pub fn serialize<S, V, L>(graph: &DiGraph<V, L>, to: S) -> Result<S::Ok, S::Error>
    where
        S: Serializer,
        V: Serialize,
        L: Serialize,
    {
        let vertices: Vec<&V> = graph.node_weights().collect();
        let mut links = Vec::with_capacity(graph.edge_count());
        for link in graph.raw_edges() {
            let ends = [link.source(), link.target()].map(|end| end.index() as u32);
            links.push((ends, &link.weight));
        }
        (vertices, links).serialize(to)
    }

    pub fn deserialize<'de, D, V, L>(from: D) -> Result<DiGraph<V, L>, D::Error>
    where
        D: Deserializer<'de>,
        V: Deserialize<'de>,
        L: Deserialize<'de>,
    {
        let (vertices, links): (Vec<V>, Vec<([u32; 2], L)>) = Deserialize::deserialize(from)?;
        let mut graph = DiGraph::with_capacity(vertices.len(), links.len());
        for vertex in vertices {
            graph.add_node(vertex);
        }
        for ([tail, head], link) in links {
            if graph.try_add_edge(tail.into(), head.into(), link).is_err() {
                return Err(de::Error::custom("a link ends at no vertex"));
            }
        }
        Ok(graph)
    }
}
