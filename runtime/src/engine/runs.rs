//! Measures a run of bytes sixteen at a time.

/// A class with more ranges than this is quicker through its table.
pub(super) const MAX_RANGES: usize = 5;

/// How many of the first bytes of `block` lie in one of `ranges`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn leading(block: &[u8; 16], ranges: &[(u8, u8)]) -> usize {
    use std::arch::x86_64::*;
    // SAFETY: the build enables SSE2, and the unaligned load reads just the bytes of `block`.
    unsafe {
        let bytes = _mm_loadu_si128(block.as_ptr().cast());
        let mut inside = _mm_setzero_si128();
        for &(low, high) in ranges {
            // Moves the range to the bottom of the signed bytes, where one comparison finds it.
            let moved = _mm_add_epi8(bytes, _mm_set1_epi8(0x80_u8.wrapping_sub(low) as i8));
            let top = _mm_set1_epi8(((high - low) ^ 0x80) as i8);
            let outside = _mm_cmpgt_epi8(moved, top);
            inside = _mm_or_si128(inside, _mm_andnot_si128(outside, _mm_set1_epi8(-1)));
        }
        (_mm_movemask_epi8(inside) as u32).trailing_ones() as usize
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(super) use portable as leading;

/// Has no branch on the data, so that a compiler can use whatever vectors the processor has.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
pub(super) fn portable(block: &[u8; 16], ranges: &[(u8, u8)]) -> usize {
    let mut inside = [0_u8; 16];
    for &(low, high) in ranges {
        for (lane, byte) in inside.iter_mut().zip(block) {
            *lane |= if byte.wrapping_sub(low) <= high - low { 0xFF } else { 0 };
        }
    }
    u128::from_le_bytes(inside).trailing_ones() as usize / 8
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_forms_stop_at_the_first_byte_outside() {
        let classes: [&[(u8, u8)]; 4] =
            [&[(b'0', b'9')], &[(0, 255)], &[(9, 13), (32, 32)], &[(32, 33), (35, 91), (93, 255)]];
        for ranges in classes {
            for (byte, at) in (0..=255).flat_map(|byte| (0..16).map(move |at| (byte, at))) {
                let mut block = [ranges[0].0; 16];
                block[at] = byte;
                let is_inside = ranges.iter().any(|&(low, high)| (low..=high).contains(&byte));
                let expected = if is_inside { 16 } else { at };
                assert_eq!(super::leading(&block, ranges), expected);
                assert_eq!(super::portable(&block, ranges), expected);
            }
        }
    }
}
