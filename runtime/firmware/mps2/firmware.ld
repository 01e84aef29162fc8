MEMORY
{
    CODE (rx) : ORIGIN = 0x10000000, LENGTH = 4M
    RAM (rw)  : ORIGIN = 0x38000000, LENGTH = 4M
}

/* A scan's stack must hold the deepest calls that the verifier allows. */
SCAN_STACK = 64K;
SERVER_STACK = 16K;

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text .text.*) } > CODE
    .rodata : { *(.rodata .rodata.*) . = ALIGN(8); } > CODE
    .init_array : { KEEP(*(.init_array*)) } > CODE
    ASSERT(SIZEOF(.init_array) == 0, "nothing runs static constructors")

    .data : { dataBegin = .; *(.data .data.*) dataEnd = .; } > RAM AT > CODE
    dataImage = LOADADDR(.data);
    .bss (NOLOAD) : { zeroedBegin = .; *(.bss .bss.* COMMON) . = ALIGN(8); zeroedEnd = .; } > RAM AT > RAM
    .stacks (NOLOAD) : {
        serverStackBottom = .; . += SERVER_STACK; serverStackTop = .;
        scanStackBottom = .;   . += SCAN_STACK;   scanStackTop = .;
        secondStackBottom = .; . += SCAN_STACK;   secondStackTop = .;
    } > RAM
    freeBegin = .;
    freeEnd = ORIGIN(RAM) + LENGTH(RAM);

    /DISCARD/ : { *(.ARM.exidx* .ARM.extab*) }
}
