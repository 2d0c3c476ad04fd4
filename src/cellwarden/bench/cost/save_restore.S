// The shared prologues and epilogues that -msave-restore calls, as the RISC-V ABI describes them. ESP-IDF has them in
// libgcc, and Zig lacks them. Those for N registers keep ra and s0 to sN-1 at the top of a frame of 16-byte rows.

.macro each operation, count, size
  .set slot, 0
  .irp register, ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11
    .if slot <= \count
      \operation \register, (\size - 4 - 4 * slot)(sp)
    .endif
    .set slot, slot + 1
  .endr
.endm

.macro entries name, counts:vararg
  .irp count, \counts
    .globl \name\()_\count
    .type \name\()_\count, @function
    \name\()_\count:
  .endr
.endm

.macro frame size, most, counts:vararg
  entries __riscv_save, \counts
  addi sp, sp, -\size
  each sw, \most, \size
  jr t0
  entries __riscv_restore, \counts
  each lw, \most, \size
  addi sp, sp, \size
  ret
.endm

.text
frame 16, 3, 0, 1, 2, 3
frame 32, 7, 4, 5, 6, 7
frame 48, 11, 8, 9, 10, 11
frame 64, 12, 12
