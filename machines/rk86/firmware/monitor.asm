        org     0F800h
reset:  jp      reset
        ds      0FFFFh - $ + 1
