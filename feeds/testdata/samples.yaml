# What each vendor sample must read as. The samples themselves are not in the repository.
cds/bloomberg_5y_8names_2019-2025.csv:
  read: "bloomberg_cds BAC/8 2019-01-01 2025-04-15 12175 0"
  first: "JPM,2019-01-01,5Y,68.023,,,par"
cds/bloomberg_5y_cdx_ig9_members_2006-2012.xlsx:
  read: "bloomberg_cds AEP/53 2006-01-04 2012-04-27 80223 0"
  first: "RIG,2006-01-04,5Y,25.235,,,par"
cds/cdx_ig7_members_curves.csv:
  refusal: "--as-of"
  as_of: "2007-03-01"
  read: "cds_tenors AA/125 2007-03-01 2007-03-01 500 0"
  first: "ACE,2007-03-01,3Y,14.44,,,par"
cds/markit_composite_CL_daily.csv:
  read: "markit_composite CL/1 2001-06-25 2018-10-31 44746 0"
  first: "CL,2001-06-25,1Y,14,,,par"
cds/markit_composite_DAL_daily.csv:
  read: "markit_composite DAL/1 2001-01-02 2018-10-31 43904 0"
  first: "DAL,2001-01-02,1Y,110,,,par"
cds/markit_composite_GLW_daily.csv:
  read: "markit_composite GLW/1 2001-06-25 2018-10-31 45986 0"
  first: "GLW,2001-06-25,1Y,258,,,par"
cds/markit_composite_HERTZ_daily.csv:
  read: "markit_composite F-Hertz/1 2002-01-01 2018-10-31 44071 0"
  first: "F-Hertz,2002-01-01,3Y,238,,,par"
cds/markit_composite_JCP_daily.csv:
  read: "markit_composite JCP/1 2001-01-02 2018-10-31 47041 0"
  first: "JCP,2001-01-02,1Y,1405,,,par"
cds/markit_composite_OKE_daily.csv:
  read: "markit_composite OKE/1 2002-03-25 2018-10-31 43856 0"
  first: "OKE,2002-03-25,1Y,98,,,par"
cds/markit_composite_anonymised_2014-10-16.csv:
  read: "markit_composite C01/4 2014-10-16 2014-10-16 45 0"
  first: "C10,2014-10-16,6M,11.6637681283"
equity/crsp_AAPL_2006-2024.csv:
  read: "crsp_stock AAPL/1 2006-01-03 2024-12-31 4781 0"
  first: "AAPL,2006-01-03,74.75,,845617000,,0.039783,28860069"
equity/investing_TSLA_2021-2026.csv:
  read: "investing_prices TSLA/1 2021-01-04 2026-04-10 1323 0"
  first: "TSLA,2026-04-10,348.95,,,,,51340000"
equity/nasdaq_AAPL_2010-2020.csv:
  read: "nasdaq_prices AAPL/1 2010-02-24 2020-02-21 2516 0"
  first: "AAPL,2020-02-21,313.05,,,,,32426420"
equity/nasdaq_AMZN_2015-2025.csv:
  read: "nasdaq_prices AMZN/1 2015-06-10 2025-06-09 2515 0"
  first: "AMZN,2025-06-09,216.98,,,,,38102500"
equity/stooq_DAL_to_2017.txt:
  read: "stooq_prices DAL/1 1980-01-02 2017-11-10 9548 0"
  first: "DAL,1980-01-02,,,,1119.46,,29544"
equity/stooq_GLW_to_2017.txt:
  read: "stooq_prices GLW/1 1981-12-31 2017-11-10 9043 0"
  first: "GLW,1981-12-31,,,,1.0057,,784666"
equity/stooq_HTZ_to_2017.txt:
  read: "stooq_prices HTZ/1 2006-11-15 2017-11-10 2766 0"
  first: "HTZ,2006-11-15,,,,59.621,,0"
equity/stooq_JCP_to_2017.txt:
  read: "stooq_prices JCP/1 1982-01-04 2017-11-10 9042 0"
  first: "JCP,1982-01-04,,,,2.9016,,483066"
equity/stooq_PCG_to_2017.txt:
  read: "stooq_prices PCG/1 1980-01-02 2017-11-10 9550 0"
  first: "PCG,1980-01-02,,,,1.7708,,135139"
equity/yahoo_BBBY_1992-2022.csv:
  read: "yahoo_prices BBBY/1 1992-06-05 2022-07-01 7575 0"
  first: "BBBY,1992-06-05,1.0625,,,0.926381,,77576000"
equity/yahoo_BBBY_2022.csv:
  read: "yahoo_prices BBBY/1 2022-01-04 2023-01-03 251 0"
  first: "BBBY,2022-01-04,14.99,,,14.99,,7998700"
equity/yahoo_F_1972-2022.csv:
  read: "yahoo_prices F/1 1972-06-01 2022-03-18 12560 0"
  first: "F,1972-06-01,2.15322,,,0.115848,,1091238"
equity/yahoo_JCP_2019-2020.csv:
  read: "yahoo_prices JCP/1 2019-05-20 2020-05-18 252 0"
  first: "JCP,2019-05-20,1.15,,,1.15,,19103100"
equity/yahoo_OKE_1980-2023.csv:
  read: "yahoo_prices OKE/1 1980-10-01 2023-03-17 10705 0"
  first: "OKE,1980-10-01,3.885046,,,0.599207,,203768"
equity/yahoo_SIVB_2022-2023.csv:
  read: "yahoo_prices SIVB/1 2022-12-13 2023-03-10 60 0"
  first: "SIVB,2022-12-13,234.149994,,,234.149994,,1973700"
equity/yfinance_1min_FRC_2023-03-16.csv:
  read: "yahoo_prices FRC/1 2023-03-16 2023-03-16 882 0"
  first: "FRC,2023-03-16T04:00:00-04:00,31.79,,,31.79,,0"
equity/yfinance_history_HDFCBANK_2019-2025.csv:
  read: "yahoo_prices HDFCBANK/1 2019-11-28 2025-11-28 1496 0"
  first: "HDFCBANK,2019-11-28,632.6500244140"
equity/yfinance_history_INDUSINDBK_2019-2025.csv:
  read: "yahoo_prices INDUSINDBK/1 2019-11-28 2025-11-28 1493 0"
  first: "INDUSINDBK,2019-11-28,1568.25,,,1514.4653320312"
equity/yfinance_multiheader_NVDA_2025.csv:
  read: "yfinance_download NVDA/1 2025-01-02 2025-05-30 102 0"
  first: "NVDA,2025-01-02,,,,138.2972717285"
equity/yfinance_wide_8names_2019-2024.csv:
  read: "wide_prices BAC/8 2019-01-02 2024-12-30 12072 0"
  first: "BAC,2019-01-02,,,,21.4161815643"
fundamentals/compustat_quarterly_AAPL_GOOGL.csv:
  read: "compustat_fundamentals AAPL/2 2006-03-31 2025-06-30 156 0"
  first: "AAPL,2006-03-31,,849188000,,,5229000000"
fundamentals/compustat_quarterly_pharma_2013-2018.csv:
  read: "compustat_fundamentals 0170A/552 2013-01-31 2018-12-31 8939 834"
  first: "ABT,2013-03-31,,,,3466576000,20003338000"
fundamentals/india_banks_FY2025.csv:
  refusal: "--as-of"
  as_of: "2025-03-31"
  read: "native_balance_sheets AXISBANK/10 2025-03-31 2025-03-31 10 0"
  first: "SBIBANK,2025-03-31,2025-03-31,8924620034,26257164700000,39885442200000"
fundamentals/sec_companyfacts_SNOW.json:
  read: "sec_companyfacts SNOW/1 2020-01-31 2025-05-08 39 0"
  first: "SNOW,2020-01-31,2020-12-03,,,,621003000"
fundamentals/tesla_price_debt_daily_2010-2019.xlsx:
  read: "fred+native_equity TESLA/1 2010-07-09 2019-12-31 11935 0"
  first: "2010-07-09,3M,0.0015996774"
fundamentals/us_financials_equity_cds_balance_2002-2019.xlsx:
  read: "firm_workbook+bloomberg_cds AIG/20 2001-12-28 2019-12-31 187784 2985"
  first: "AIG,2001-12-28,,210271100000"
fundamentals/yahoo_balance_quarterly_BBBY.csv:
  read: "yahoo_statement BBBY/1 1992-02-29 2022-05-31 122 0"
  first: "BBBY,2022-05-31,,79957649,0,1379870000,5169400000"
fundamentals/yahoo_balance_quarterly_F.csv:
  read: "yahoo_statement F/1 1985-12-31 2021-12-31 133 0"
  first: "F,2021-12-31,,4121000000,49692000000,88400000000,208413000000"
fundamentals/yahoo_balance_quarterly_OKE.csv:
  read: "yahoo_statement OKE/1 1993-11-30 2022-12-31 117 0"
  first: "OKE,2022-12-31,,447157771,925000000,12695834000,17885209000"
fundamentals/yfinance_snapshot_8names_2025.csv:
  refusal: "--as-of"
  as_of: "2025-03-31"
  read: "native_balance_sheets BAC/8 2025-03-31 2025-03-31 8 0"
  first: "JPM,2025-03-31,2025-03-31,2779099835,64475000000,389836000000,3658056000000"
gm-ford/benchmark_fits.json:
  refusal: "no layout fits"
gm-ford/ford_calls.csv:
  read: "native_options F/1 2005-11-08 2005-11-08 64 0"
  first: "F,2005-11-08,2005-11-18,call,2.5,5.7,5.8,8.26"
gm-ford/gm_calls.csv:
  read: "native_options GM/1 2005-11-08 2005-11-08 119 0"
  first: "GM,2005-11-08,2005-11-18,call,22.5,3.5,3.7,25.86"
hekimoglu/brent_calls.csv:
  refusal: "lacks an expiry (set expiry or columns.expiry); the type"
hekimoglu/cds_2014-06-26.csv:
  refusal: "--as-of 2014-06-26"
  as_of: "2014-06-26"
  read: "native_cds DB/2 2014-06-26 2014-06-26 16 0"
  first: "DB,2014-06-26,6M,44.23,,,par"
hekimoglu/correlations.csv:
  refusal: "no layout fits"
netflix-2011/balance_sheet.csv:
  read: "native_balance_sheets NETFLIX/1 2011-03-31 2012-03-31 5 0"
  first: "NETFLIX,2011-03-31,,52520000,,,814500000"
netflix-2011/prices.csv:
  read: "native_equity NETFLIX/1 2011-03-31 2012-03-30 253 0"
  first: "NETFLIX,2011-03-31,237.78"
options/cboe_datashop_eod_SPY_2023-08-25_excerpt.csv:
  read: "cboe_datashop SPY/1 2023-08-25 2023-08-25 8 0"
  first: "SPY,2023-08-25T15:45:00-04:00,2023-08-25,call,275,165.7,165.85,440.79"
options/cboe_json_RUT_2023-09-21.json:
  read: "cboe_json RUT/1 2023-09-20 2023-09-20 6680 0"
  first: "RUT,2023-09-20T23:17:42-04:00,2023-10-20,call,1000,809.5,811.1,1806.1193"
options/cboe_quotedata_AAPL_2019-08-25.dat:
  read: "cboe_quotedata AAPL/1 2019-08-23 2019-08-23 1398 0"
  first: "AAPL,2019-08-23T16:00:00-04:00,2019-08-30,call,130,70.6,74.85,202.63"
options/cboe_quotedata_AMD_2023-08-20.csv:
  read: "cboe_quotedata AMD/1 2023-08-18 2023-08-18 1658 80"
  first: "AMD,2023-08-18T16:00:00-04:00,2023-08-25,call,25,79.95,81,105.6"
options/cboe_quotedata_SPX_2011-01-24.csv:
  read: "cboe_quotedata SPX/1 2011-01-24 2011-01-24 1920 0"
  first: "SPX,2011-01-24T14:03:00-05:00,2011-01-28,call,1075,215.3,217,1290.59"
options/cboe_quotedata_SPX_2018-10-15.csv:
  read: "cboe_quotedata SPX/1 2018-10-15 2018-10-15 14342 0"
  first: "SPX,2018-10-15T20:00:00-04:00,2018-10-15,call,1700,1039.3,1063,2750.79"
options/cboe_quotedata_SPX_2018-10-16.csv:
  read: "cboe_quotedata SPX/1 2018-10-16 2018-10-16 14240 0"
  first: "SPX,2018-10-16T20:49:00-04:00,2018-10-17,call,1700,1105.8,1122.6,2809.92"
options/cboe_quotedata_SPX_2018-10-17.csv:
  read: "cboe_quotedata SPX/1 2018-10-17 2018-10-17 14240 0"
  first: "SPX,2018-10-17T19:59:00-04:00,2018-10-17,call,1700,1098.2,1121.3,2809.21"
options/cboe_quotedata_SPX_2019-05-13.dat:
  read: "cboe_quotedata SPX/1 2019-05-10 2019-05-10 13944 0"
  first: "SPX,2019-05-10T16:00:00-04:00,2019-05-10,call,800,2070,2094,2881.4"
options/cboe_quotedata_SPX_2020-03-22.dat:
  read: "cboe_quotedata SPX/1 2020-03-20 2020-03-20 19000 0"
  first: "SPX,2020-03-20T16:00:00-04:00,2020-03-23,call,1500,793,806.7,2304.92"
options/cboe_quotedata_SPX_2023-08-20.csv:
  read: "cboe_quotedata SPX/1 2023-08-18 2023-08-18 20342 0"
  first: "SPX,2023-08-18T16:00:00-04:00,2023-08-18,call,200,,,4369.71"
options/cboe_quotedata_TSLA_2023-11-10_french_locale.csv:
  read: "cboe_quotedata TSLA/1 2023-11-10 2023-11-10 680 0"
  first: "TSLA,2023-11-10T18:55:00-05:00,2023-11-10,call,20,193.8,195.5,213.88"
options/deribit_BTC_2020-05-21.csv:
  read: "deribit BTC/1 2020-05-21 2020-05-21 326 0"
  first: "BTC,2020-05-21T23:19:53.775Z,2020-05-22,put,9250,181.9166,209.20409,9095.83"
options/historicaloptiondata_L3_SPX_2024-04-23.csv:
  read: "historicaloptiondata SPX/1 2024-04-23 2024-04-23 7080 0"
  first: "SPX,2024-04-23T16:00:00-04:00,2024-05-17,call,200,4862.6,4870.8,5070.4702"
options/historicaloptiondata_SPX_2017_few_contracts_daily.csv:
  read: "historicaloptiondata SPX/1 2017-01-03 2017-05-19 392 0"
  first: "SPX,2017-01-03,2017-03-17,call,300,1945.3,1950.1,2257.83"
options/ivolatility_AAPL_2014-08-07.csv:
  read: "ivolatility AAPL/1 2014-08-07 2014-08-07 1822 0"
  first: "AAPL,2014-08-07,2014-08-08,call,55,38.4,40.45,94.48"
options/ivolatility_SPX_2011-01-03_to_07.csv:
  read: "ivolatility SPX/1 2011-01-03 2011-01-07 9832 0"
  first: "SPX,2011-01-03,2011-01-07,call,1050,217.1,220.6,1271.87"
options/nse_NIFTY_expiry_2026-07-28.csv:
  refusal: "--as-of"
  as_of: "2026-07-24"
  read: "nse_options NIFTY/1 2026-07-24 2026-07-24 210 0"
  first: "NIFTY,2026-07-24,2026-07-28,call,21100,2691.4,2726.3"
options/optionmetrics_SPX_2020-12-01.csv:
  read: "optionmetrics SPX/1 2020-12-01 2020-12-01 2072 0"
  first: "SPX,2020-12-01,2020-12-18,call,100,3547.6,3570.5"
options/optionsdx_eod_NVDA_2023-01-03_excerpt.txt:
  read: "optionsdx NVDA/1 2023-01-03 2023-01-03 22 0"
  first: "NVDA,2023-01-03T16:00:00-05:00,2023-01-06,call,65,78.15,78.35,143.15"
options/yahoo_web_AAL_2020-02-26_calls.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options AAL/1 2020-02-26 2020-02-26 318 0"
  first: "AAL,2020-02-26,2020-02-28,call,20,2.77,2.85"
options/yahoo_web_AAL_2020-02-26_puts.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options AAL/1 2020-02-26 2020-02-26 247 0"
  first: "AAL,2020-02-26,2020-02-28,put,20,0.14,0.15"
options/yahoo_web_CCL_2020-02-26_calls.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options CCL/1 2020-02-26 2020-02-26 277 0"
  first: "CCL,2020-02-26,2020-02-28,call,34,1.85,1.95"
options/yahoo_web_CCL_2020-02-26_puts.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options CCL/1 2020-02-26 2020-02-26 216 0"
  first: "CCL,2020-02-26,2020-02-28,put,35,2.05,2.45"
options/yahoo_web_F_2020-02-26_calls.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options F/1 2020-02-26 2020-02-26 161 0"
  first: "F,2020-02-26,2020-02-28,call,1,6.4,6.45"
options/yahoo_web_F_2020-02-26_puts.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options F/1 2020-02-26 2020-02-26 103 0"
  first: "F,2020-02-26,2020-02-28,put,4.5,,0.03"
options/yahoo_web_GM_2020-02-26_calls.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options GM/1 2020-02-26 2020-02-26 222 0"
  first: "GM,2020-02-26,2020-02-28,call,27,8.2,8.35"
options/yahoo_web_GM_2020-02-26_puts.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options GM/1 2020-02-26 2020-02-26 224 0"
  first: "GM,2020-02-26,2020-02-28,put,26,,0.02"
options/yahoo_web_JPM_2020-02-26_calls.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options JPM/1 2020-02-26 2020-02-26 421 0"
  first: "JPM,2020-02-26,2020-02-28,call,115,11.25,12.05"
options/yahoo_web_JPM_2020-02-26_puts.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options JPM/1 2020-02-26 2020-02-26 348 0"
  first: "JPM,2020-02-26,2020-02-28,put,110,,0.05"
options/yahoo_web_OKE_2020-02-26_calls.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options OKE/1 2020-02-26 2020-02-26 138 0"
  first: "OKE,2020-02-26,2020-02-28,call,72,5,5.3"
options/yahoo_web_OKE_2020-02-26_puts.csv:
  refusal: "--as-of 2020-02-26"
  as_of: "2020-02-26"
  read: "yahoo_options OKE/1 2020-02-26 2020-02-26 151 0"
  first: "OKE,2020-02-26,2020-02-28,put,65.5,,0.25"
options/yfinance_SPX_2026-03_calls.csv:
  refusal: "--as-of 2026-03-16"
  as_of: "2026-03-16"
  read: "yahoo_options SPX/1 2026-03-16 2026-03-16 1507 0"
  first: "SPX,2026-03-16,2026-03-20,call,3400,3277.4,3297.5,6632.1899414062"
rates/fed_h15_swaps_2000-2011.csv:
  read: "fed_h15 /0 2000-01-03 2011-12-20 31960 0"
  first: "2000-01-03,1M,0.0575494045"
rates/fed_zero_curve_SVENY_2000-2020.csv:
  read: "fed_zero_curve /0 2000-01-03 2020-03-27 151800 0"
  first: "2020-03-27,1Y,0.0024480000"
rates/fred_DGS1_new_layout.csv:
  read: "fred /0 1962-01-02 2026-04-17 16058 0"
  first: "1962-01-02,1Y,0.0319456359"
rates/fred_DGS1_old_layout.csv:
  read: "fred /0 1962-01-02 2022-04-07 15053 0"
  first: "1962-01-02,1Y,0.0319456359"
rates/fred_SOFR_2019-2024.csv:
  read: "fred /0 2019-08-29 2024-08-29 1250 0"
  first: "2019-08-29,1D,0.0214938115"
rates/isda_usd_curve_2014-10-16.csv:
  read: "rate_quotes /0 2014-10-16 2014-10-16 19 0"
  first: "2014-10-16,35D,0.0015562165"
rates/optionmetrics_zero_2020-12-01.csv:
  read: "optionmetrics_zero /0 2020-12-01 2020-12-01 45 0"
  first: "2020-12-01,7D,0.0010228,USD,optionmetrics"
rates/treasury_par_1990-2021.csv:
  read: "treasury_par /0 1990-01-02 2021-12-31 84045 0"
  first: "2021-12-31,1M,0.0005999847"
rates/treasury_par_2018-2023.csv:
  read: "treasury_par /0 2018-01-02 2023-05-15 15918 0"
  first: "2023-05-15,1M,0.0562653479"
rates/treasury_par_2023.csv:
  read: "treasury_par /0 2023-01-03 2023-12-08 3068 0"
  first: "2023-12-08,1M,0.0552700732"
rates/treasury_par_2024.csv:
  read: "treasury_par /0 2024-01-02 2024-09-30 2444 0"
  first: "2024-09-30,1M,0.0492003858"
ratings/jarrow_lando_turnbull_one_year.csv:
  read: "transition_matrix JARROW_LANDO_TURNBULL_ONE_YEAR/1 1996-12-31 1996-12-31 64 0"
  first: "1996-12-31,AAA,AAA,1,0.891,JARROW_LANDO_TURNBULL_ONE_YEAR"
  as_of: "1996-12-31"
ratings/sp_multiyear_transitions_1981-2016.csv:
  read: "transition_matrix A/8 2016-12-31 2016-12-31 560 0"
  first: "2016-12-31,AAA,AAA,1,0.8705,SP_MULTIYEAR_TRANSITIONS"
ratings/sp_one_year_by_notch_1981-2016.csv:
  read: "transition_matrix SP_ONE_YEAR_BY_NOTCH/1 2016-12-31 2016-12-31 306 0"
  first: "2016-12-31,AAA,AAA,1,0.8705,SP_ONE_YEAR_BY_NOTCH"
ratings/sp_yearly_default_counts_1981-2000.csv:
  read: "native_default_counts A/5 1981-12-31 2000-12-31 100 0"
  first: "A,1981-12-31,1,0,484,0"
us-financials/balance_sheets.csv:
  read: "native_balance_sheets AIG/20 2001-12-31 2019-12-31 1415 0"
  first: "AIG,2001-12-31,,,,,440832000000"
us-financials/cds.csv:
  read: "native_cds AIG/20 2001-12-28 2019-12-31 90840 0"
  first: "AIG,2001-12-28,5Y,28.3,,,par"
us-financials/equity.csv:
  read: "native_equity AIG/20 2001-12-28 2019-12-31 90840 0"
  first: "AIG,2001-12-28,,210271100000"
us-financials/rates.csv:
  read: "native_rates /0 2001-12-28 2019-12-31 4689 0"
  first: "2001-12-28,1Y,0.0169"
