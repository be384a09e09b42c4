//! The table of the names that vendors, publishers and the explorer page give to columns.

use serde::Serialize;
use utoipa::ToSchema;

use self::ColumnRole::*;
use self::FileKind::*;
use crate::request::Field;

/// A kind of file that the service reads. A history is named as `/calibration` names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FileKind {
    Book,
    Chain,
    Parameters,
    Yields,
    RateHistory,
    StockHistory,
    DividendHistory,
    Portfolio,
}

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnRole {
    Symbol,
    Type,
    Expiry,
    /// The time to expiry, in years.
    Maturity,
    Strike,
    Bid,
    Ask,
    /// The option's mid or mark.
    Price,
    /// The price of the option's last trade.
    Last,
    Spot,
    /// The stock's own quotes, whose mid stands in for a spot.
    SpotBid,
    SpotAsk,
    ValuationDate,
    /// The time of day of the quotes, where their date has a column of its own.
    QuoteTime,
    /// The stock's ticker.
    Root,
    /// The shares that a contract delivers.
    ContractSize,
    /// A flag on a contract that has been adjusted.
    Nonstandard,
    /// A field that a book has for each row, and a chain only for the whole file.
    Other(Field),
    /// The day of a history's row.
    Date,
    ExDate,
    Tenor,
    /// The values of a history: its yields, rates, closes or dividends.
    Series,
    DividendType,
    /// The shares that one share has become on a day, in a history that is not adjusted for it.
    Split,
    /// A position's contracts or shares.
    Quantity,
    /// Whether it is long or short.
    Direction,
    /// A name in words, which may hold an option's terms.
    Description,
    /// Whether it is a stock, an option, a bond or cash.
    AssetClass,
    /// Its market value.
    Worth,
    Currency,
    /// Whether a row is a whole position, or one of its lots.
    Detail,
    /// A column that only a table of trades or orders has.
    OfTrades,
}

const BOOK: &[FileKind] = &[Book];
const CHAIN: &[FileKind] = &[Chain];
const QUOTED: &[FileKind] = &[Chain, Portfolio];
const CONTRACTS: &[FileKind] = &[Book, Chain, Portfolio];
const POSITIONS: &[FileKind] = &[Portfolio];
const HISTORIES: &[FileKind] = &[Yields, RateHistory, StockHistory, DividendHistory];

/// Each row has a role, the kinds of file that read it, and its names as keys. Of two columns with
/// one role, the column whose name comes first here is taken.
///
/// A chain has no name for a vendor's own volatility, Greeks or time to expiry, so it never reads
/// them. A book has no name for the type, which it finds by the cells under any header.
#[rustfmt::skip]
pub(super) const SYNONYMS: &[(ColumnRole, &[FileKind], &str)] = &[
    (Symbol, CONTRACTS, "contractsymbol optionsymbol occsymbol osisymbol occ osi contractname \
        contractid optionticker tradingsymbol localsymbol symbol contract ticker option instrument \
        symbole simbolo"),
    (Type, QUOTED, "optiontype opttype optiontyp callput putcall callorput putorcall cpflag cp pc \
        contracttype right type optionstyp typ tipo 类型"),
    (Expiry, CONTRACTS, "expiry expiration expirationdate expirydate expiredate expirydt expdate exp \
        expires maturitydate maturity exdate verfall verfallstag verfalltag verfallsdatum \
        verfalldatum falligkeit faelligkeit echeance datedecheance vencimiento fechadevencimiento \
        vencimento scadenza expiratie 到期日 満期 満期日 만기일 expirdate lasttradedateorcontractmonth"),
    (Strike, CONTRACTS, "strike strikeprice strikes strikepr exerciseprice k basispreis \
        ausubungspreis ausuebungspreis prixdexercice preciodeejercicio precioejercicio \
        prezzodiesercizio precodeexercicio uitoefenprijs 行权价 履約價 権利行使価格 행사가 exercise"),
    (Bid, QUOTED, "bid bidprice bestbid bidpx pxbid closebid bideod bid1545 geld geldkurs achat \
        compra denaro bied 买价 買價 買気配"),
    (Ask, QUOTED, "ask askprice bestask askpx pxask closeask askeod ask1545 offer offerprice \
        bestoffer brief briefkurs vente venta venda lettera laat 卖价 賣價 売気配"),
    (Price, CONTRACTS, "mid midprice midpoint pxmid mark markprice price optionprice marketprice \
        preis prix precio"),
    (Last, QUOTED, "last lastprice lastsale lasttrade lasttradeprice lasttradedprice ltp lastpx \
        pxlast latest close closeprice settle settlement settlementprice letzter letzterkurs \
        letzterpreis dernier ultimo laatste 最新价 現在値"),
    (Spot, CONTRACTS, "spot spotprice underlyingprice underlyinglast underlyinglastprice \
        underlyingvalue underlyingclose underlyingmid undprice stockprice"),
    // Some brokers call any position's own price its share price.
    (Spot, &[Book, Chain], "shareprice"),
    (Spot, CONTRACTS, "underlyingpx stkpx"),
    (ValuationDate, CONTRACTS, "valuationdate quotedatetime quotereadtime quotedate asofdate asof \
        datadate snapshotdate pricingdate bewertungstag date tradedate datum"),
    (Root, CONTRACTS, "root optionroot underlyingsymbol underlyingticker underlying actsymbol rootsymbol"),
    (SpotBid, CHAIN, "underlyingbid"),
    (SpotAsk, CHAIN, "underlyingask underlyingoffer"),
    (QuoteTime, CHAIN, "quotetime msofday"),
    (ContractSize, QUOTED, "contractsize sharespercontract multiplier"),
    (Nonstandard, CHAIN, "nonstandard isnonstandard ssflag"),

    // The explorer page labels its fields with these names.
    (Expiry, BOOK, "orexpiry"),
    (Price, BOOK, "ormarketprice"),
    (Spot, BOOK, "x"),
    (ValuationDate, BOOK, "quotedon"),
    (Other(Field::Volatility), BOOK, "volatility sigma σ"),
    (Other(Field::Dividends), BOOK, "cashdividends"),
    (Other(Field::Curve), BOOK, "zerocurve"),
    (Other(Field::Rate), BOOK, "shortrate"),
    (Other(Field::Time), BOOK, "time"),

    (Quantity, POSITIONS, "quantity qty position pos netposition netqty netquantity positionsize quantityheld \
        sharesheld shares contracts units size holding anzahl stuck stueck menge quantite cantidad quantita aantal"),
    (Direction, POSITIONS, "side longshort direction positiontype ls"),
    (Symbol, POSITIONS, "optioncode financialinstrument securitysymbol symbolcusip instrumentsymbol"),
    (Description, POSITIONS, "description financialinstrumentdescription securitydescription \
        instrumentdescription symboldescription investmentname securityname security name product bezeichnung"),
    (AssetClass, POSITIONS, "assetclass assetcategory assettype securitytype sectype instrumenttype producttype"),
    (Worth, POSITIONS, "marketvalue mktval mktvalue currentvalue positionvalue markvalue totalvalue value netliq"),
    (Last, POSITIONS, "currentprice shareprice closingprice"),
    (ContractSize, POSITIONS, "mult lotsize"),
    (ValuationDate, POSITIONS, "reportdate positiondate"),
    (Spot, POSITIONS, "undlprice"),
    (Currency, POSITIONS, "currency currencyprimary ccy wahrung devise"),
    (Detail, POSITIONS, "levelofdetail datadiscriminator"),
    (OfTrades, POSITIONS, "exectime timeplaced poseffect transcode transactiontype buysell activitydate \
        tradeid orderid settledate settlementdate commission commissions ibcommission feescomm"),

    (ExDate, HISTORIES, "exdate exdividenddate exeffdate exdivdate exdt"),
    (Date, HISTORIES, "date observationdate effectivedate tradedate asofdate newdate caldt datetime \
        timestamp timeperiod datum fecha data 日付 日期 날짜"),
    (Tenor, &[Yields], "tenor maturity term"),
    (Series, &[Yields], "paryield yield rate value obsvalue"),
    (Series, &[RateHistory], "rate shortrate interestrate r obsvalue yield value"),
    (Series, &[StockHistory], "adjclose adjustedclose adjusted close closelast closeprice \
        closingprice pxlast last price prc schlusskurs schluss cloture cierre chiusura zamkniecie"),
    (Series, &[DividendHistory], "dividends dividend cashamount dividendamount amount divamt divcash"),
    (Root, &[DividendHistory], "ticker symbol"),
    (Split, &[DividendHistory], "splitcoefficient splitfactor"),
    (DividendType, &[DividendHistory], "type dividendtype frequency"),
];

impl FileKind {
    /// The kinds that have columns.
    pub(crate) const TABLES: [Self; 6] =
        [Book, Chain, Yields, RateHistory, StockHistory, DividendHistory];
}

impl ColumnRole {
    /// The field of a request that such a column gives, if there is one.
    pub(crate) fn field(self) -> Option<Field> {
        match self {
            Type => Some(Field::OptionType),
            Expiry => Some(Field::Expiry),
            Maturity => Some(Field::Maturity),
            Strike => Some(Field::Strike),
            Price => Some(Field::Price),
            Spot => Some(Field::Spot),
            ValuationDate => Some(Field::ValuationDate),
            Other(field) => Some(field),
            _ => None,
        }
    }

    /// The role's name in messages: that of its field, or else its plainest header.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Symbol => "symbol",
            Bid => "bid",
            Ask => "ask",
            Last => "last",
            Root => "root",
            SpotBid => "underlying_bid",
            SpotAsk => "underlying_ask",
            QuoteTime => "quote_time",
            ContractSize => "contract_size",
            Nonstandard => "nonstandard",
            Quantity => "quantity",
            Direction => "side",
            _ => self.field().map_or("value", Field::long_name),
        }
    }
}
