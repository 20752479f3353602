//! Memory that may be refused.
//!
//! A failed allocation ends a Rust process. A matrix is therefore requested through `reserve`, which
//! can say no. The arrays that grow with the lines are too many for that, so a [`Room`] sets aside a
//! cushion of address space for them. When the system refuses a request, [`Allocator`] hands the
//! cushion back and asks again, and the work stops at its next poll unless a new cushion can be had.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use crate::{Error, Result};

/// The most that the solver's arrays were seen to take for each node of its network.
const BYTES_PER_NODE: usize = 1500;
/// The cushion that is always there, so that small problems need not ask for one.
const BASE: usize = 1 << 21;

static INSTALLED: AtomicBool = AtomicBool::new(false);
/// What the open rooms have asked for, beyond the base.
static WANTED: AtomicUsize = AtomicUsize::new(0);
/// A block that starts with its own size and is otherwise never touched; or null. Whoever swaps it
/// out owns it.
static CUSHION: AtomicPtr<usize> = AtomicPtr::new(null_mut());

/// The system's allocator, with a cushion to fall back on.
///
/// A program that must outlive a lack of memory makes this its `#[global_allocator]`, and calls
/// [`Allocator::install`]. Without it, the solver only checks beforehand that its arrays would fit.
pub struct Allocator;

impl Allocator {
    /// Start keeping a cushion.
    pub fn install() {
        INSTALLED.store(true, Relaxed);
    }

    #[inline]
    fn insist(request: impl Fn() -> *mut u8) -> *mut u8 {
        #[cold]
        fn again(request: &dyn Fn() -> *mut u8) -> *mut u8 {
            if !replace_cushion(None) {
                // Another thread may be handing it back at this moment.
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
            request()
        }
        let block = request();
        if block.is_null() { again(&request) } else { block }
    }
}

// SAFETY: every request goes to the system's allocator unchanged, and is repeated only if it failed.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        Self::insist(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        Self::insist(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and a failure leaves the block as it was.
        Self::insist(|| unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Address space that is held and not used.
pub(crate) struct Block(*mut usize);

impl Block {
    pub fn new(bytes: usize) -> Option<Self> {
        let layout = Layout::array::<usize>(bytes / size_of::<usize>() + 1).ok()?;
        // SAFETY: the layout has room for at least one word.
        let start = std::hint::black_box(unsafe { System.alloc(layout) }).cast::<usize>();
        // SAFETY: the block is not null, and its first word is ours to write.
        (!start.is_null()).then(|| unsafe { start.write(layout.size()) }).map(|()| Self(start))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: `new` allocated this block with this alignment and the size in its first word.
        unsafe {
            let layout = Layout::from_size_align_unchecked(self.0.read(), align_of::<usize>());
            System.dealloc(self.0.cast(), layout);
        }
    }
}

/// Free the cushion and put another, or none, in its place. Returns whether there was one.
fn replace_cushion(block: Option<Block>) -> bool {
    let new = block.map_or(null_mut(), |block| std::mem::ManuallyDrop::new(block).0);
    let old = CUSHION.swap(new, AcqRel);
    (!old.is_null()).then(|| drop(Block(old))).is_some()
}

fn renew_cushion() -> Result<()> {
    let bytes = BASE.saturating_add(WANTED.load(Relaxed));
    replace_cushion(Some(Block::new(bytes).ok_or(Error::Memory(bytes))?));
    Ok(())
}

/// Fail if the cushion has been spent and cannot be replaced.
#[inline]
pub(crate) fn check_cushion() -> Result<()> {
    if CUSHION.load(Relaxed).is_null() && INSTALLED.load(Relaxed) {
        renew_cushion()
    } else {
        Ok(())
    }
}

/// Leave to allocate up to some number of bytes without checking each request, while this lives.
#[must_use]
pub struct Room(usize);

impl Room {
    /// Set aside so many bytes, or fail with [`Error::Memory`].
    #[inline]
    pub fn new(bytes: usize) -> Result<Self> {
        if bytes <= BASE / 2 {
            return check_cushion().map(|()| Self(0));
        }
        if !INSTALLED.load(Relaxed) || bytes > isize::MAX as usize >> 16 {
            return Block::new(bytes).map(|_| Self(0)).ok_or(Error::Memory(bytes));
        }
        WANTED.fetch_add(bytes, Relaxed);
        let room = Self(bytes);
        renew_cushion().map(|()| room)
    }

    /// Room for the solver's arrays on a network of so many nodes.
    #[inline]
    pub(crate) fn for_nodes(nodes: usize) -> Result<Self> {
        Self::new(nodes.saturating_mul(BYTES_PER_NODE))
    }
}

impl Drop for Room {
    #[inline]
    fn drop(&mut self) {
        if self.0 > 0 && WANTED.fetch_sub(self.0, Relaxed) == self.0 {
            replace_cushion(None);
            // If even the base is refused now, the next poll says so.
            let _ = renew_cushion();
        }
    }
}

/// Give `buffer` this length, with arbitrary contents, or fail without ending the process.
pub(crate) fn reserve<T: bytemuck::Zeroable + Clone>(
    buffer: &mut Vec<T>,
    len: usize,
) -> Result<()> {
    if len <= buffer.capacity() {
        buffer.resize(len, T::zeroed());
        return Ok(());
    }
    let bytes = len.saturating_mul(size_of::<T>());
    *buffer = Vec::new();
    *buffer = bytemuck::allocation::try_zeroed_vec(len).map_err(|()| Error::Memory(bytes))?;
    // With small pages, the first write to a matrix takes longer than ranking it.
    #[cfg(target_os = "linux")]
    if bytes >= 4 << 20 {
        let start = buffer.as_mut_ptr().cast::<u8>();
        let skip = start.align_offset(1 << 16);
        // SAFETY: the range lies in the buffer, and this advice changes none of its contents.
        unsafe { libc::madvise(start.add(skip).cast(), bytes - skip, libc::MADV_HUGEPAGE) };
    }
    check_cushion()
}

/// Make room in a list for `more` items, or fail without ending the process.
pub(crate) fn make_room<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve(more).map_err(|_| Error::Memory(more.saturating_mul(size_of::<T>())))?;
    check_cushion()
}

/// A list of `len` copies of `value`, or a failure that does not end the process.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut list = Vec::new();
    make_room(&mut list, len)?;
    list.resize(len, value);
    Ok(list)
}

/// Make `buffer` hold `len` copies of `value`, in the allocation that it already has.
#[inline]
pub(crate) fn refill<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) {
    buffer.clear();
    buffer.resize(len, value);
}
