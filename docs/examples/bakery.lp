\ A bakery plans one day. The columns count trays, and the profit is in euros.
Maximize
 profit: 20 bread + 28 cake + 8 scones
Subject To
 flour:  4 bread + 2 cake + 2 scones <= 100
 oven:   2 bread + 4 cake + 1 scones <= 80
 labour: 1 bread + 3 cake + 2 scones <= 60
End
