//! A hash that is the same on every machine and in every release.

/// FNV-1a, and then the finaliser of MurmurHash3, so that the low bits depend on every byte.
pub(crate) fn stable_hash<'a>(bytes: impl IntoIterator<Item = &'a u8>) -> u64 {
    let hash = bytes
        .into_iter()
        .fold(0xCBF2_9CE4_8422_2325, |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
    let mixed = [0xFF51_AFD7_ED55_8CCD, 0xC4CE_B9FE_1A85_EC53]
        .iter()
        .fold(hash, |hash, &by| (hash ^ (hash >> 33)).wrapping_mul(by));
    mixed ^ (mixed >> 33)
}
