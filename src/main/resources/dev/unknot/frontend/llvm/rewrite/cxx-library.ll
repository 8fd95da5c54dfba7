; What the compiled parts of libstdc++ and libc++ do to threads, locks and pointers, for 64-bit
; targets. Each function "model.NAME" takes the place of NAME wherever a module uses it.

declare i32 @pthread_create(ptr, ptr, ptr, ptr) nounwind
declare i32 @pthread_join(i64, ptr) nounwind
declare i32 @pthread_mutex_lock(ptr) nounwind
declare i32 @pthread_mutex_unlock(ptr) nounwind
declare i32 @pthread_cond_wait(ptr, ptr) nounwind
declare i32 @pthread_cond_timedwait(ptr, ptr, ptr) nounwind
declare i32 @__cxa_guard_acquire(ptr) nounwind
declare void @__cxa_guard_release(ptr) nounwind
declare ptr @llvm.threadlocal.address.p0(ptr)
@_ZSt11__once_call = external thread_local global ptr

; Both libraries: a thread object is its handle, and a unique_lock starts with its mutex's address.

define void @model._ZNSt6thread4joinEv(ptr %thread) nounwind {
  %handle = load i64, ptr %thread
  call i32 @pthread_join(i64 %handle, ptr null)
  store i64 0, ptr %thread
  ret void
}

define void @model._ZNSt3__16thread4joinEv(ptr %thread) nounwind {
  call void @model._ZNSt6thread4joinEv(ptr %thread)
  ret void
}

define void @model._ZNSt6thread6detachEv(ptr %thread) nounwind {
  store i64 0, ptr %thread
  ret void
}

define void @model._ZNSt3__16thread6detachEv(ptr %thread) nounwind {
  store i64 0, ptr %thread
  ret void
}

define void @model._ZNSt3__16threadD1Ev(ptr %thread) nounwind {
  ret void
}

define void @model._ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE(ptr %condition, ptr %lock) nounwind {
  %mutex = load ptr, ptr %lock
  call i32 @pthread_cond_wait(ptr %condition, ptr %mutex)
  ret void
}

define void @model._ZNSt3__118condition_variable4waitERNS_11unique_lockINS_5mutexEEE(ptr %condition, ptr %lock) nounwind {
  call void @model._ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE(ptr %condition, ptr %lock)
  ret void
}

define void @model._ZNSt3__118condition_variable15__do_timed_waitERNS_11unique_lockINS_5mutexEEENS_6chrono10time_pointINS5_12system_clockENS5_8durationIxNS_5ratioILl1ELl1000000000EEEEEEE(ptr %condition, ptr %lock, i64 %deadline) nounwind {
  %mutex = load ptr, ptr %lock
  call i32 @pthread_cond_timedwait(ptr %condition, ptr %mutex, ptr null)
  ret void
}

define ptr @model.__dynamic_cast(ptr %object, ptr %from, ptr %to, i64 %hint) nounwind {
  %known = icmp sgt i64 %hint, 0
  %distance = select i1 %known, i64 %hint, i64 0
  %back = sub i64 0, %distance
  %whole = getelementptr i8, ptr %object, i64 %back
  %fails = load volatile i1, ptr %to
  %result = select i1 %fails, ptr null, ptr %whole
  ret ptr %result
}

; libstdc++

; The thread runs _M_run, the third entry in the vtable of its state.
define void @model._ZNSt6thread15_M_start_threadESt10unique_ptrINS_6_StateESt14default_deleteIS1_EEPFvvE(ptr %thread, ptr %owner, ptr %unused) nounwind {
  %state = load ptr, ptr %owner
  store ptr null, ptr %owner
  %vtable = load ptr, ptr %state
  %slot = getelementptr ptr, ptr %vtable, i64 2
  %run = load ptr, ptr %slot
  call i32 @pthread_create(ptr %thread, ptr null, ptr %run, ptr %state)
  ret void
}

; call_once leaves its function in a thread-local variable. It is guarded as a local static is.
define i32 @model._ZL14__gthread_oncePiPFvvE(ptr %flag, ptr %proxy) {
  %slot = call ptr @llvm.threadlocal.address.p0(ptr @_ZSt11__once_call)
  %function = load ptr, ptr %slot
  call i32 @__cxa_guard_acquire(ptr %flag) memory(inaccessiblemem: readwrite)
  call void %function()
  call void @__cxa_guard_release(ptr %flag) memory(inaccessiblemem: readwrite)
  ret i32 0
}

; Optimised code has the above inlined, and hands this to pthread_once.
define void @model.__once_proxy() {
  %slot = call ptr @llvm.threadlocal.address.p0(ptr @_ZSt11__once_call)
  %function = load ptr, ptr %slot
  call void %function()
  ret void
}

; Waiting for std::async is joining the thread that its state holds.
define void @model._ZNSt13__future_base21_Async_state_commonV27_M_joinEv(ptr %state) nounwind {
  %thread = getelementptr i8, ptr %state, i64 32
  %handle = load i64, ptr %thread
  call i32 @pthread_join(i64 %handle, ptr null)
  ret void
}

define void @model._ZNSt13__future_base21_Async_state_commonV217_M_complete_asyncEv(ptr %state) nounwind {
  call void @model._ZNSt13__future_base21_Async_state_commonV27_M_joinEv(ptr %state)
  ret void
}

; Counts of owners are not followed: any owner may be the last, which destroys the object.
define void @model._ZNSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE10_M_releaseEv(ptr %block) nounwind {
  %count = getelementptr i8, ptr %block, i64 8
  %before = atomicrmw sub ptr %count, i32 1 seq_cst
  %last = icmp eq i32 %before, 1
  br i1 %last, label %dispose, label %done
dispose:
  %vtable = load ptr, ptr %block
  %slot = getelementptr ptr, ptr %vtable, i64 2
  %function = load ptr, ptr %slot
  call void %function(ptr %block) nounwind
  br label %done
done:
  ret void
}

define void @model._ZNSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE15_M_add_ref_copyEv(ptr %block) nounwind {
  ret void
}

define void @model._ZNSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE15_M_weak_add_refEv(ptr %block) nounwind {
  ret void
}

define void @model._ZNSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE15_M_weak_releaseEv(ptr %block) nounwind {
  ret void
}

; A list is a ring of nodes that start with their next and previous ones.
define void @model._ZNSt8__detail15_List_node_base7_M_hookEPS0_(ptr %node, ptr %next) nounwind {
  %next.back = getelementptr i8, ptr %next, i64 8
  %previous = load ptr, ptr %next.back
  %node.back = getelementptr i8, ptr %node, i64 8
  store ptr %next, ptr %node
  store ptr %previous, ptr %node.back
  store ptr %node, ptr %previous
  store ptr %node, ptr %next.back
  ret void
}

; A tree's nodes and header have a parent, a left and a right link. Any may lead to any node.
define void @model._ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_(i1 %left, ptr %node, ptr %parent, ptr %header) nounwind {
  %root = getelementptr i8, ptr %header, i64 8
  %first = getelementptr i8, ptr %header, i64 16
  %last = getelementptr i8, ptr %header, i64 24
  %other = load ptr, ptr %root
  %below = getelementptr i8, ptr %node, i64 16
  %above = getelementptr i8, ptr %node, i64 24
  store ptr %other, ptr %below
  store ptr %other, ptr %above
  %any = select i1 %left, ptr %node, ptr %other
  store ptr %any, ptr %root
  store ptr %any, ptr %first
  store ptr %any, ptr %last
  ret void
}

define ptr @model._ZSt18_Rb_tree_incrementPSt18_Rb_tree_node_base(ptr %node) nounwind {
  %link = getelementptr i8, ptr %node, i64 24
  %next = load ptr, ptr %link
  ret ptr %next
}

define ptr @model._ZSt18_Rb_tree_incrementPKSt18_Rb_tree_node_base(ptr %node) nounwind {
  %next = call ptr @model._ZSt18_Rb_tree_incrementPSt18_Rb_tree_node_base(ptr %node)
  ret ptr %next
}

define ptr @model._ZSt18_Rb_tree_decrementPSt18_Rb_tree_node_base(ptr %node) nounwind {
  %link = getelementptr i8, ptr %node, i64 16
  %previous = load ptr, ptr %link
  ret ptr %previous
}

; libc++

define void @model._ZNSt3__111__call_onceERVmPvPFvS2_E(ptr %flag, ptr %argument, ptr %function) {
  call i32 @__cxa_guard_acquire(ptr %flag) memory(inaccessiblemem: readwrite)
  call void %function(ptr %argument)
  call void @__cxa_guard_release(ptr %flag) memory(inaccessiblemem: readwrite)
  ret void
}

; std::async detaches its thread, so FutureHandles keeps the handle in the state, at this offset.
; A deferred state has its __execute there instead, one word further on.
define void @model._ZNSt3__117__assoc_sub_state4waitEv(ptr %state) {
  %thread = getelementptr i8, ptr %state, i64 64
  %handle = load i64, ptr %thread
  call i32 @pthread_join(i64 %handle, ptr null)
  %deferred = getelementptr i8, ptr %state, i64 72
  %execute = load ptr, ptr %deferred
  %absent = icmp eq ptr %execute, null
  br i1 %absent, label %done, label %run
run:
  call void %execute(ptr %state)
  br label %done
done:
  ret void
}

define void @model._ZNSt3__117__assoc_sub_state4copyEv(ptr %state) {
  call void @model._ZNSt3__117__assoc_sub_state4waitEv(ptr %state)
  ret void
}

define void @model._ZNSt3__117__assoc_sub_state10__sub_waitERNS_11unique_lockINS_5mutexEEE(ptr %state, ptr %lock) {
  %mutex = load ptr, ptr %lock
  call i32 @pthread_mutex_unlock(ptr %mutex)
  call void @model._ZNSt3__117__assoc_sub_state4waitEv(ptr %state)
  call i32 @pthread_mutex_lock(ptr %mutex)
  ret void
}

define void @model._ZNSt3__16futureIvEC1EPNS_17__assoc_sub_stateE(ptr %future, ptr %state) nounwind {
  store ptr %state, ptr %future
  ret void
}

define void @model._ZNSt3__16futureIvE3getEv(ptr %future) {
  %state = load ptr, ptr %future
  call void @model._ZNSt3__117__assoc_sub_state4waitEv(ptr %state)
  ret void
}
