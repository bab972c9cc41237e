columns: {bid: bid_eod}
