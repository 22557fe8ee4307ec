#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| backstack_fuzz::decode::check(input));
