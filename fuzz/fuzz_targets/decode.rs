#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

fuzz_target!(|input: &[u8]| backstack_fuzz::decode::check(input));

// Most of libFuzzer's own mutations shift the bytes behind them, and the decoder then stops at the
// first length. So three in four are confined to a few words, and leave the rest where it is.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let (words, seed) = (size / 4, seed as usize);
    if words == 0 || seed.is_multiple_of(4) {
        return fuzzer_mutate(data, size, max_size);
    }
    let start = (seed >> 8) % words * 4;
    let length = (4 << (seed >> 2 & 3)).min(size - start);
    fuzzer_mutate(&mut data[start..start + length], length, length);
    size
});
