//! The Snowball stemmers, for `cargo xtask wasm` to link into one small module a language.
//!
//! The host writes a lower-case word at [`input`], calls the function named after the language,
//! and reads as many bytes as that returns at [`output`].

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed};

use frostem::{Algorithm, Stemmer};

/// Hands out fresh memory and frees it all at the next word, in a tenth of a real allocator's code.
struct Arena {
    used: AtomicUsize,
}

/// Far more than the longest word needs. It is all zeros, so it adds nothing to the file.
const ARENA_BYTES: usize = 1 << 20;
static mut SPACE: [u8; ARENA_BYTES] = [0; ARENA_BYTES];

#[cfg_attr(target_family = "wasm", global_allocator)]
static ARENA: Arena = Arena {
    used: AtomicUsize::new(0),
};

// SAFETY: blocks are aligned, lie inside `SPACE`, and do not overlap until `input` starts over,
// by when the last word's blocks are dead. A WebAssembly module has one thread.
unsafe impl GlobalAlloc for Arena {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let space = (&raw mut SPACE).cast::<u8>();
        let free = space.addr() + self.used.load(Relaxed);
        let start = free.next_multiple_of(layout.align()) - space.addr();
        if layout.size() > ARENA_BYTES.saturating_sub(start) {
            return std::ptr::null_mut();
        }
        self.used.store(start + layout.size(), Relaxed);
        space.wrapping_add(start)
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

/// The word, and then its stem.
static TEXT: AtomicPtr<u8> = AtomicPtr::new(std::ptr::null_mut());
static LENGTH: AtomicUsize = AtomicUsize::new(0);

/// Makes room for a word of `length` bytes, and gives its address.
#[unsafe(no_mangle)]
pub extern "C" fn input(length: usize) -> *mut u8 {
    ARENA.used.store(0, Relaxed);
    let word = vec![0; length].leak().as_mut_ptr();
    TEXT.store(word, Relaxed);
    LENGTH.store(length, Relaxed);
    word
}

/// The address of the last stem.
#[unsafe(no_mangle)]
pub extern "C" fn output() -> *const u8 {
    TEXT.load(Relaxed)
}

/// Stems the word at [`input`]. As in the core, a word whose stem is empty stays whole.
///
/// # Safety
/// The host must have filled the room from [`input`] with UTF-8.
unsafe fn stem(stemmer: Stemmer) -> usize {
    // SAFETY: `input` set the pointer and the length together, and the caller vouches for the rest.
    let word = unsafe {
        str::from_utf8_unchecked(std::slice::from_raw_parts(output(), LENGTH.load(Relaxed)))
    };
    let stem = stemmer.stem(word).into_owned().leak();
    if stem.is_empty() {
        return word.len();
    }
    TEXT.store(stem.as_mut_ptr(), Relaxed);
    stem.len()
}

macro_rules! stemmers {
    ($($language:ident: $algorithm:ident,)*) => {$(
        /// Stems the word at [`input`], and gives the stem's length.
        ///
        /// # Safety
        /// The host must have filled the room from [`input`] with UTF-8.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $language() -> usize {
            // SAFETY: the caller's promise is passed on.
            unsafe { stem(Stemmer::new(Algorithm::$algorithm)) }
        }
    )*};
}

// `cargo xtask wasm` reads the languages from this list.
stemmers! {
    arabic: Arabic,
    armenian: Armenian,
    basque: Basque,
    catalan: Catalan,
    czech: Czech,
    danish: Danish,
    dutch: Dutch,
    english: English,
    esperanto: Esperanto,
    estonian: Estonian,
    finnish: Finnish,
    french: French,
    german: German,
    greek: Greek,
    hindi: Hindi,
    hungarian: Hungarian,
    indonesian: Indonesian,
    irish: Irish,
    italian: Italian,
    lithuanian: Lithuanian,
    nepali: Nepali,
    norwegian: Norwegian,
    persian: Persian,
    polish: Polish,
    portuguese: Portuguese,
    romanian: Romanian,
    russian: Russian,
    serbian: Serbian,
    sesotho: Sesotho,
    spanish: Spanish,
    swedish: Swedish,
    tamil: Tamil,
    turkish: Turkish,
    ukrainian: Ukrainian,
    yiddish: Yiddish,
}
