;; Kernels over 16-bit columns, eight rows a step. Arguments are byte addresses and a count of rows.
;; Loads need no alignment, so a slice may start at any row.
(module
  (import "env" "memory" (memory 0 65536 shared))

  ;; The four 32-bit lanes added up in 64 bits.
  (func $sum_lanes (param $lanes v128) (result i64)
    (local.set $lanes
      (i64x2.add (i64x2.extend_low_i32x4_s (local.get $lanes)) (i64x2.extend_high_i32x4_s (local.get $lanes))))
    (i64.add (i64x2.extract_lane 0 (local.get $lanes)) (i64x2.extract_lane 1 (local.get $lanes))))

  ;; Minutes of delay (i16), miles (u16), and flights that are 15 minutes late or more.
  ;; Four gibibytes of rows add up to less than 2^53, so the doubles are exact.
  (func (export "totals") (param $delay i32) (param $distance i32) (param $rows i32) (result f64 f64 f64)
    (local $minutes i64) (local $miles i64) (local $late i64)
    (local $minute_lanes v128) (local $mile_lanes v128) (local $late_lanes v128)
    (local $eight v128) (local $limit v128) (local $steps i32) (local $one i64)
    (local.set $limit (i16x8.splat (i32.const 14)))

    (loop $blocks
      (local.set $steps (i32.shr_u (local.get $rows) (i32.const 3)))
      (if (local.get $steps) (then
        ;; A step adds less than 2^17 to a 32-bit lane and at most 1 to a 16-bit one, so 2^14 steps overflow neither.
        (if (i32.gt_u (local.get $steps) (i32.const 16384)) (then (local.set $steps (i32.const 16384))))
        (local.set $rows (i32.sub (local.get $rows) (i32.shl (local.get $steps) (i32.const 3))))
        (local.set $minute_lanes (v128.const i64x2 0 0))
        (local.set $mile_lanes (v128.const i64x2 0 0))
        (local.set $late_lanes (v128.const i64x2 0 0))
        (loop $step
          (local.set $eight (v128.load (local.get $delay)))
          (local.set $minute_lanes
            (i32x4.add (local.get $minute_lanes) (i32x4.extadd_pairwise_i16x8_s (local.get $eight))))
          (local.set $mile_lanes
            (i32x4.add (local.get $mile_lanes) (i32x4.extadd_pairwise_i16x8_u (v128.load (local.get $distance)))))
          ;; A true lane is -1, so subtracting it counts.
          (local.set $late_lanes (i16x8.sub (local.get $late_lanes) (i16x8.gt_s (local.get $eight) (local.get $limit))))
          (local.set $delay (i32.add (local.get $delay) (i32.const 16)))
          (local.set $distance (i32.add (local.get $distance) (i32.const 16)))
          (br_if $step (local.tee $steps (i32.sub (local.get $steps) (i32.const 1)))))
        (local.set $minutes (i64.add (local.get $minutes) (call $sum_lanes (local.get $minute_lanes))))
        (local.set $miles (i64.add (local.get $miles) (call $sum_lanes (local.get $mile_lanes))))
        (local.set $late
          (i64.add (local.get $late) (call $sum_lanes (i32x4.extadd_pairwise_i16x8_u (local.get $late_lanes)))))
        (br $blocks))))

    ;; The last rows go one by one, as the bytes after them belong to something else.
    (loop $tail
      (if (local.get $rows) (then
        (local.set $one (i64.load16_s (local.get $delay)))
        (local.set $minutes (i64.add (local.get $minutes) (local.get $one)))
        (local.set $miles (i64.add (local.get $miles) (i64.load16_u (local.get $distance))))
        (local.set $late (i64.add (local.get $late) (i64.extend_i32_u (i64.gt_s (local.get $one) (i64.const 14)))))
        (local.set $delay (i32.add (local.get $delay) (i32.const 2)))
        (local.set $distance (i32.add (local.get $distance) (i32.const 2)))
        (local.set $rows (i32.sub (local.get $rows) (i32.const 1)))
        (br $tail))))

    (f64.convert_i64_s (local.get $minutes))
    (f64.convert_i64_s (local.get $miles))
    (f64.convert_i64_s (local.get $late)))

  ;; Sets the delay of each early flight to zero, in place.
  (func (export "zeroEarly") (param $delay i32) (param $rows i32)
    (loop $step
      (if (i32.ge_u (local.get $rows) (i32.const 8)) (then
        (v128.store (local.get $delay) (i16x8.max_s (v128.load (local.get $delay)) (v128.const i64x2 0 0)))
        (local.set $delay (i32.add (local.get $delay) (i32.const 16)))
        (local.set $rows (i32.sub (local.get $rows) (i32.const 8)))
        (br $step))))

    (loop $tail
      (if (local.get $rows) (then
        (if (i32.lt_s (i32.load16_s (local.get $delay)) (i32.const 0))
          (then (i32.store16 (local.get $delay) (i32.const 0))))
        (local.set $delay (i32.add (local.get $delay) (i32.const 2)))
        (local.set $rows (i32.sub (local.get $rows) (i32.const 1)))
        (br $tail))))))
