use super::StarterPool;

#[test]
fn a_full_pool_keeps_the_first_starters_that_come_back() {
    let mut pool = StarterPool([true, true, false]);
    pool.note_raised(3);

    pool.recycle(5, 5);

    assert_eq!(pool, StarterPool([false, true, true]));
}
