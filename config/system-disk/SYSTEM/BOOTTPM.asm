; Leaves MicroDoZ for TPM-II: BOOTTPM [COLD|WARM] [IO=FILE] [command]
#include "firmware.inc"

        org     100h
        firmware "tpm.boot"
