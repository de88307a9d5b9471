;; A core whose tasks misbehave on demand. It keeps to the calling convention of cpp/boundary/job.h.
(module
  (import "host" "read" (func $read (param i32 i32 i32 i32)))
  (import "host" "write" (func $write (param i32 i32 i32 i32)))
  (import "host" "progress" (func $progress (param f64)))
  (import "host" "preview" (func $preview (param i32 i32 i32)))
  (import "host" "fail" (func $fail (param i32 i32)))
  (memory (export "memory") 1)
  (data (i32.const 0) "x\00")
  (data (i32.const 8) "no room\00")
  (func (export "_initialize"))

  ;; Copies the two float64 values of input x to output x.
  (func (export "echo")
    (call $read (i32.const 0) (i32.const 32) (i32.const 2) (i32.const 8))
    (call $progress (f64.const 0.5))
    (call $preview (i32.const 32) (i32.const 2) (i32.const 8))
    (call $write (i32.const 0) (i32.const 32) (i32.const 2) (i32.const 8)))

  ;; Outputs how many times this instance has run it.
  (func (export "count")
    (f64.store (i32.const 64) (f64.add (f64.load (i32.const 64)) (f64.const 1)))
    (call $write (i32.const 0) (i32.const 64) (i32.const 1) (i32.const 8)))

  (func (export "spin") (call $progress (f64.const 0)) (loop (br 0)))
  (func (export "trap") (unreachable))
  (func (export "exhaust") (call $fail (i32.const 1) (i32.const 8))))
