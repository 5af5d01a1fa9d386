; baZic's first page. Its entries and its Control-C flag are where North Star BASIC has them.

        org     100h
        jp      start

        org     104h
        jp      restart         ; keeps the program

        org     114h
        jp      resume          ; keeps the program and its variables

        org     118h
        db      0               ; FILL 280,1 disables Control-C
