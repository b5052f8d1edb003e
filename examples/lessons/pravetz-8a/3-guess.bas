10 REM УРОК 3: УСЛОВИЯ. THE COMPUTER FINDS YOUR NUMBER BY HALVING
20 PRINT "НАМИСЛИ ЧИСЛО ОТ 1 ДО 100."
30 L = 1: H = 100
40 IF L = H THEN PRINT "ЧИСЛОТО Е ";L: END
50 M = INT((L + H) / 2)
60 PRINT "НАД ";M;: INPUT " ЛИ Е (Д/Н)? ";A$
70 IF A$ = "Д" THEN L = M + 1
80 IF A$ = "Н" THEN H = M
90 GOTO 40
100 REM TRY: COUNT THE QUESTIONS. HOW MANY DOES 1000 NEED?
