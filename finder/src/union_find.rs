//! Splitting a problem into the parts that nothing connects.

/// For each of `count` elements, the representative of its class, where all the elements of a link
/// are in one class. A union keeps the representative of the link's first element.
pub fn representatives(
    count: usize,
    links: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
) -> Vec<usize> {
    let mut classes: Vec<usize> = (0..count).collect();
    for link in links {
        let joined: Vec<usize> = link.into_iter().map(|at| classes[at]).collect();
        if joined.len() > 1 {
            classes.iter_mut().filter(|own| joined.contains(own)).for_each(|own| *own = joined[0]);
        }
    }
    classes
}
