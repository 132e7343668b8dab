//! Surviving a mapped file that another program cuts short, as `cp` does before it writes.
//!
//! Reading past such a file's new end raises SIGBUS. The handler counts the fault and maps zeros
//! over the page, and the read goes on. The core takes any bytes without harm, and whoever sees
//! the count rise throws the answer away. Other systems let nobody cut a mapped file.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

static FAULTS: AtomicUsize = AtomicUsize::new(0);

/// How many pages have been replaced by zeros.
pub fn count() -> usize {
    FAULTS.load(SeqCst)
}

#[cfg(not(unix))]
pub fn survive() {}

/// Installs the handler for the whole process.
#[cfg(unix)]
pub fn survive() {
    use libc::{MAP_ANON, MAP_FAILED, MAP_FIXED, MAP_PRIVATE, PROT_READ, SIGBUS, c_int, c_void};

    static PAGE_BYTES: AtomicUsize = AtomicUsize::new(0);

    extern "C" fn replace_page(_: c_int, fault: &libc::siginfo_t, _: *mut c_void) {
        // First, so that no thread can see the zeros and not the count.
        FAULTS.fetch_add(1, SeqCst);
        let bytes = PAGE_BYTES.load(SeqCst);
        // SAFETY: BUS_ADRERR comes with an address in a mapped file, whose page is lost already.
        // Its owner unmaps the zeros with the rest. The three calls take no lock.
        unsafe {
            let page = fault.si_addr().map_addr(|address| address & !(bytes - 1));
            let zeros = MAP_FIXED | MAP_PRIVATE | MAP_ANON;
            if fault.si_code != libc::BUS_ADRERR
                || libc::mmap(page, bytes, PROT_READ, zeros, -1, 0) == MAP_FAILED
            {
                libc::signal(SIGBUS, libc::SIG_DFL);
                libc::raise(SIGBUS);
            }
        }
    }

    // SAFETY: zeros are a valid `sigaction`, and the handler has the type that SA_SIGINFO asks for.
    unsafe {
        PAGE_BYTES.store(libc::sysconf(libc::_SC_PAGESIZE) as usize, SeqCst);
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = replace_page as *const () as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(SIGBUS, &action, std::ptr::null_mut());
    }
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_file_that_is_cut_short_reads_as_zeros_and_is_counted() {
        use std::io::Write;

        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[7; 200_000]).unwrap();
        // SAFETY: the cut below is what this test is about.
        let map = unsafe { memmap2::Mmap::map(&file) }.unwrap();
        super::survive();
        file.set_len(100).unwrap();
        assert_eq!((map[99], super::count()), (7, 0));
        assert_eq!((map[199_999], super::count()), (0, 1));
    }
}
