//! Places a reduction graph in layers, so that steps point downwards unless they close a cycle
//! (Sugiyama, Tagawa and Toda, 1981).

use std::collections::BTreeSet;

use serde::Serialize;

use crate::base::bulk::{Bulk, goes_on, until_halted};
use crate::view::{Edge, Graph};

/// Across, then down, in columns of typewriter text.
pub(super) type Point = [f32; 2];

#[derive(Clone, Serialize)]
pub(super) struct Drawing {
    pub size: Point,
    /// The centre and the size of each node.
    pub boxes: Vec<(Point, Point)>,
    /// For each edge its start, then two control points and an end for each of its Bézier curves.
    pub arrows: Vec<Vec<Point>>,
}

const BETWEEN_LAYERS: f32 = 5.0;
const BETWEEN_NODES: f32 = 2.0;
/// How far a step from a term to itself sticks out.
const LOOP: f32 = 4.0;
const SWEEPS: usize = 4;

/// A node, or a place where an edge crosses a layer.
#[derive(Default)]
struct Spot {
    layer: usize,
    size: Point,
    centre: Point,
    /// The room that is kept to its right, for a loop.
    margin: f32,
    /// Its neighbours in the layer above, and in the layer below.
    neighbours: [Vec<usize>; 2],
}

impl Spot {
    fn breadth(&self) -> f32 {
        self.size[0] + self.margin + BETWEEN_NODES
    }
}

pub(super) fn draw(graph: &Graph, sizes: &[Point]) -> Drawing {
    let spot = |(layer, &size)| Spot { layer, size, ..Spot::default() };
    let mut spots: Bulk<Spot> = layers(graph).into_iter().zip(sizes).map(spot).collect();
    let routes: Vec<Vec<usize>> = until_halted(&graph.edges).map(|edge| route(edge, &mut spots)).collect();
    let mut rows = vec![Vec::new(); spots.iter().map(|spot| spot.layer + 1).max().unwrap_or(0)];
    spots.iter().enumerate().for_each(|(index, spot)| rows[spot.layer].push(index));
    untangle(&mut rows, &mut spots);

    let mut heights = Vec::new();
    let mut top = 0.0;
    for row in &rows {
        let height = row.iter().map(|&index| spots[index].size[1]).fold(0.0, f32::max);
        row.iter().for_each(|&index| spots[index].centre[1] = top + height / 2.0);
        heights.push(height);
        top += height + BETWEEN_LAYERS;
    }
    let half = spots.iter().map(|spot| spot.centre[0].abs() + spot.breadth() - spot.size[0] / 2.0).fold(0.0, f32::max);
    spots.iter_mut().for_each(|spot| spot.centre[0] += half);
    Drawing {
        size: [2.0 * half, top - BETWEEN_LAYERS],
        boxes: spots.iter().take(sizes.len()).map(|spot| (spot.centre, spot.size)).collect(),
        arrows: until_halted(&routes).map(|route| arrow(route, &spots, &heights)).collect(),
    }
}

/// A node is placed once all that step to it are; in a cycle, the first that was found goes first.
/// It then lies below every neighbour placed before it.
fn layers(graph: &Graph) -> Vec<usize> {
    let count = graph.nodes.len();
    let (mut targets, mut waiting_for) = (vec![Vec::new(); count], vec![0; count]);
    let mut neighbours = vec![Vec::new(); count];
    for edge in until_halted(&graph.edges).filter(|edge| edge.from != edge.to) {
        targets[edge.from].push(edge.to);
        waiting_for[edge.to] += 1;
        neighbours[edge.from].push(edge.to);
        neighbours[edge.to].push(edge.from);
    }
    let mut layers: Vec<Option<usize>> = vec![None; count];
    let (mut unplaced, mut ready): (BTreeSet<usize>, Vec<usize>) = ((0..count).collect(), Vec::new());
    while let Some(node) = ready.pop().or_else(|| unplaced.first().copied()).filter(|_| goes_on()) {
        unplaced.remove(&node);
        layers[node] = neighbours[node].iter().filter_map(|&other| Some(layers[other]? + 1)).max().or(Some(0));
        for &target in &targets[node] {
            waiting_for[target] -= 1;
            if waiting_for[target] == 0 && unplaced.contains(&target) {
                ready.push(target);
            }
        }
    }
    layers.into_iter().flatten().collect()
}

/// The spots that an edge visits, with a new one in each layer that it crosses.
fn route(edge: &Edge, spots: &mut Vec<Spot>) -> Vec<usize> {
    if edge.from == edge.to {
        spots[edge.from].margin = LOOP;
        return vec![edge.from];
    }
    let goes_up = spots[edge.from].layer > spots[edge.to].layer;
    let (upper, lower) = if goes_up { (edge.to, edge.from) } else { (edge.from, edge.to) };
    let mut route = vec![upper];
    for layer in spots[upper].layer + 1..spots[lower].layer {
        route.push(spots.len());
        spots.push(Spot { layer, ..Spot::default() });
    }
    route.push(lower);
    for pair in route.windows(2) {
        spots[pair[0]].neighbours[1].push(pair[1]);
        spots[pair[1]].neighbours[0].push(pair[0]);
    }
    if goes_up {
        route.reverse();
    }
    route
}

/// Sorts each layer by the mean place of its neighbours, sweeping down and up, and centres it on 0.
fn untangle(rows: &mut [Vec<usize>], spots: &mut [Spot]) {
    for side in (0..=SWEEPS).map(|sweep| sweep % 2) {
        for step in until_halted(0..rows.len()) {
            let row = if side == 0 { step } else { rows.len() - 1 - step };
            let mean = |&index: &usize| match spots[index].neighbours[side].as_slice() {
                [] => spots[index].centre[0],
                others => others.iter().map(|&other| spots[other].centre[0]).sum::<f32>() / others.len() as f32,
            };
            let mut means: Vec<(f32, usize)> = rows[row].iter().map(|index| (mean(index), *index)).collect();
            means.sort_by(|left, right| left.0.total_cmp(&right.0));
            rows[row] = means.into_iter().map(|(_, index)| index).collect();
            let mut left = -rows[row].iter().map(|&index| spots[index].breadth()).sum::<f32>() / 2.0;
            for &index in &rows[row] {
                spots[index].centre[0] = left + (spots[index].size[0] + BETWEEN_NODES) / 2.0;
                left += spots[index].breadth();
            }
        }
    }
}

/// An arrow is upright within a layer and bends only between layers, so it never crosses a node.
fn arrow(route: &[usize], spots: &[Spot], heights: &[f32]) -> Vec<Point> {
    let (first, last) = (&spots[route[0]], &spots[route[route.len() - 1]]);
    if route.len() == 1 {
        let (x, y) = (first.centre[0] + first.size[0] / 2.0, first.centre[1]);
        return vec![[x, y - 0.8], [x + LOOP, y - 2.5], [x + LOOP, y + 2.5], [x, y + 0.8]];
    }
    let down = if first.layer < last.layer { 1.0 } else { -1.0 };
    // Leaning towards the far end keeps the arrows of one node apart, and a way back clear of the way there.
    let across = |spot: &Spot, far: &Spot| {
        let (lean, most) = ((far.centre[0] - spot.centre[0]) / 4.0 + (1.0 - down) * 0.6, spot.size[0] * 0.4);
        spot.centre[0] + lean.clamp(-most, most)
    };
    let mut corners = Vec::new();
    for pair in route.windows(2) {
        let (from, to) = (&spots[pair[0]], &spots[pair[1]]);
        let leaving = [from.size[1], heights[from.layer]].map(|height| from.centre[1] + down * height / 2.0);
        let entering = [heights[to.layer], to.size[1]].map(|height| to.centre[1] - down * height / 2.0);
        corners.extend(leaving.map(|y| [across(from, to), y]));
        corners.extend(entering.map(|y| [across(to, from), y]));
    }
    corners.dedup();
    let curve = |pair: &[Point]| {
        let middle = (pair[0][1] + pair[1][1]) / 2.0;
        [[pair[0][0], middle], [pair[1][0], middle], pair[1]]
    };
    std::iter::once(corners[0]).chain(corners.windows(2).flat_map(curve)).collect()
}
