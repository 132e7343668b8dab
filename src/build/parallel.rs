//! Work on rayon's pool, in tasks of a millisecond or more.
//!
//! Tasks are boxed, so that rayon is compiled once and not for every loop.

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

fn run(tasks: Vec<Task<'_>>) {
    rayon::scope_fifo(|scope| {
        tasks
            .into_iter()
            .for_each(|task| scope.spawn_fifo(|_| task()))
    });
}

/// The results, in the order of the items.
pub(super) fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let items: Vec<I> = items.into_iter().collect();
    let mut results: Vec<Option<T>> = items.iter().map(|_| None).collect();
    let work = &work;
    let tasks = items.into_iter().zip(&mut results);
    run(tasks
        .map(|(item, result)| Box::new(move || *result = Some(work(item))) as Task<'_>)
        .collect());
    results.into_iter().flatten().collect()
}

/// Fills `out` from `input`, entry by entry, as far as both go.
pub(super) fn convert<I: Sync, T: Send>(input: &[I], out: &mut [T], work: impl Fn(&I) -> T + Sync) {
    map(
        input.chunks(PIECE).zip(out.chunks_mut(PIECE)),
        |(input, out)| {
            out.iter_mut()
                .zip(input)
                .for_each(|(out, input)| *out = work(input));
        },
    );
}

/// Array entries for one task.
pub(super) const PIECE: usize = 1 << 17;

pub(super) fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second) = (None, None);
    run(vec![
        Box::new(|| first = Some(a())),
        Box::new(|| second = Some(b())),
    ]);
    first.zip(second).expect("both tasks have run")
}
