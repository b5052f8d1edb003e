10 REM УРОК 1: ВЪПРОС И ОТГОВОР. A QUESTION AND AN ANSWER
20 INPUT "КАК СЕ КАЗВАШ? ";N$
30 PRINT "ЗДРАВЕЙ, ";N$;"!"
40 PRINT "БУКВИ В ИМЕТО ТИ: ";LEN(N$)
50 REM TRY: PRINT THE FIRST LETTER ALONE, WITH LEFT$
