using System.IO.Compression;
using System.Text;
using Parquet.Serialization;

namespace MovingEdge.Tests.Input;

/// <summary>One small table of demand, in the formats that cannot be written as text.</summary>
internal static class BinaryTables
{
    public static readonly double[] Expected = [1.5, 1234.25, 2, double.NaN, 0, 6];

    public static byte[] Gzip(byte[] content, int times)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            for (var i = 0; i < times; i++)
                gzip.Write(content);
        }
        return packed.ToArray();
    }

    public static async Task<byte[]> ParquetFile()
    {
        using var stream = new MemoryStream();
        await ParquetSerializer.SerializeAsync(
            Expected.Select(
                (value, i) =>
                    new LongRow
                    {
                        Time = new DateTime(2025, 1, 12, 23, 10 * (i / 2), 0, DateTimeKind.Utc),
                        Site = i % 2 == 0 ? "007" : "Café",
                        Demand = double.IsNaN(value) ? null : value,
                    }
            ),
            stream
        );
        return stream.ToArray();
    }

    /// <summary>The least that makes an xlsx file, with times as a spreadsheet holds them.</summary>
    public static byte[] Workbook()
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var rows = Expected
            .Chunk(2)
            .Select(
                (values, i) =>
                    FormattableString
                        .Invariant(
                            $"<row><c s=\"1\"><v>{45670 + (i / 144.0):F8}</v></c><c><v>{values[0]}</v></c><c><v>{values[1]}</v></c></row>"
                        )
                        .Replace("<v>NaN</v>", "")
            );
        (string Name, string Xml)[] parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets><sheet name=\"Demand\" sheetId=\"1\" r:id=\"a\"/></sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"><Relationship Id=\"a\" Type=\"{Relations}/worksheet\" Target=\"worksheets/sheet1.xml\"/></Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"22\" applyNumberFormat=\"1\"/></cellXfs></styleSheet>"
            ),
            (
                "xl/worksheets/sheet1.xml",
                $"<worksheet {Main}><sheetData><row>{string.Concat(new[] { "time", "007", "Café" }.Select(name => $"<c t=\"inlineStr\"><is><t>{name}</t></is></c>"))}</row>{string.Concat(rows)}</sheetData></worksheet>"
            ),
        ];
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var entry = archive.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(Encoding.UTF8.GetBytes(xml));
            }
        }
        return stream.ToArray();
    }

    private sealed class LongRow
    {
        public DateTime Time { get; set; }
        public string Site { get; set; } = "";
        public double? Demand { get; set; }
    }
}
