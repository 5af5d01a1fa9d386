; Command 4, RETURN USER (§4.5).

user_number             equ     2

return_user:
        ld      a, (slave)
        ld      (ix+user_number), a
        ret
