/** @file A portfolio of no real holder, in the stock of the sample chain. Its prices are that chain's mids. */

export const POSITIONS = `Positions for a made-up account as of 01/15/2027
Symbol,Description,Quantity,Price
XYZ,XYZ CORP,600,$100.00
XYZ 02/19/2027 105.00 C,CALL XYZ CORP,-6,$1.74
XYZ 04/16/2027 95.00 P,PUT XYZ CORP,4,$3.26
XYZ 07/16/2027 90.00 P,PUT XYZ CORP,5,$3.22
XYZ 07/16/2027 140.00 P,PUT XYZ CORP,2,$40.00
XYZ 01/21/2028 120.00 C,CALL XYZ CORP,3,$4.52
XYZ 01/21/2028 150.00 P,PUT XYZ CORP,-1,$50.00
Cash & Cash Investments,--,--,--
`;
