using System.Text;
using System.Text.Json;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace MovingEdge.Data.Documents;

/// <summary>
/// A value of a TOML or JSON document, with its line: text (times too), a double, a bool, null, a list of nodes or a table of them.
/// </summary>
internal sealed record Node(object? Value, int Line)
{
    private const int MostDepth = 16;

    public OrderedDictionary<string, Node>? Table => Value as OrderedDictionary<string, Node>;

    public static Node EmptyTable(int line) => new(new OrderedDictionary<string, Node>(StringComparer.OrdinalIgnoreCase), line);

    /// <summary>Reads JSON if the text starts with a brace, and TOML otherwise.</summary>
    public static Node Parse(string text, string source) =>
        text.AsSpan().TrimStart() is ['{' or '/', ..]
            ? FromJson(Encoding.UTF8.GetBytes(text), source)
            : InputFile.Reading(source, () => FromToml(text.ReplaceLineEndings("\n"), source));

    public static Node FromJson(byte[] json, string source)
    {
        var reader = new Utf8JsonReader(
            json,
            new()
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = MostDepth,
            }
        );
        var (line, counted) = (1, 0);
        Node Value(ref Utf8JsonReader reader)
        {
            (line, counted) = (line + json.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n'), (int)reader.TokenStartIndex);
            var node = reader.TokenType switch
            {
                JsonTokenType.StartObject => EmptyTable(line),
                JsonTokenType.StartArray => new(new List<Node>(), line),
                JsonTokenType.String => new(reader.GetString(), line),
                JsonTokenType.Number => new(reader.GetDouble(), line),
                var token => new Node(token == JsonTokenType.Null ? null : reader.GetBoolean(), line),
            };
            while (node.Value is List<Node> items && reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                items.Add(Value(ref reader));
            while (node.Table is { } table && reader.Read() && reader.TokenType != JsonTokenType.EndObject)
            {
                var key = reader.GetString()!;
                reader.Read();
                Put(table, key, Value(ref reader), source);
            }
            return node;
        }

        try
        {
            reader.Read();
            var root = Value(ref reader);
            return reader.Read() ? throw new JsonException() : root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw new BadInputException(
                $"{source}, line {(error as JsonException)?.LineNumber + 1 ?? line}: this is not valid JSON. Look for a missing comma, quote or bracket."
            );
        }
    }

    private static void Put(OrderedDictionary<string, Node> table, string key, Node value, string source)
    {
        if (!table.TryAdd(key, value))
            throw new BadInputException(
                $"{source}, line {value.Line}: {Findings.Quote(key)} is already set on line {table[key].Line}. Keep one."
            );
    }

    private static Node FromToml(string text, string source)
    {
        var (document, root) = (SyntaxParser.Parse(text, source), EmptyTable(1));
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            var line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim();
            throw new BadInputException(
                $"{source}, line {error.Span.Start.Line + 1}, column {error.Span.Start.Column + 1}: {Findings.Quote(line)} is not valid TOML ({Findings.Quote(error.Message)}). "
                    + "Write key = value once each, with text in straight quotes, a point for decimals, and / in paths."
            );
        }

        static string[] Names(KeySyntax key) =>
            [
                .. key
                    .DotKeys.Select(part => part.Key)
                    .Prepend(key.Key)
                    .Select(part => part is StringValueSyntax quoted ? quoted.Value! : ((BareKeySyntax)part!).Key!.Text!),
            ];
        static Node Descend(Node from, IEnumerable<string> names, int line) =>
            names.Aggregate(
                from,
                (node, name) =>
                    (node.Table!.TryGetValue(name, out var child) ? child : node.Table[name] = EmptyTable(line))
                        is { Value: List<Node> list }
                        ? list[^1]
                        : node.Table[name]
            );
        Node Fill(Node table, IEnumerable<KeyValueSyntax> pairs)
        {
            foreach (var (names, pair) in pairs.Select(pair => (Names(pair.Key!), pair)))
                Put(Descend(table, names[..^1], pair.Span.Start.Line + 1).Table!, names[^1], Value(pair.Value!), source);
            return table;
        }
        Node Value(ValueSyntax value) =>
            value is InlineTableSyntax inline
                ? Fill(EmptyTable(value.Span.Start.Line + 1), inline.Items.Select(item => item.KeyValue!))
                : new(
                    value switch
                    {
                        StringValueSyntax words => words.Value,
                        IntegerValueSyntax whole => (double)whole.Value,
                        FloatValueSyntax real => real.Value,
                        BooleanValueSyntax flag => flag.Value,
                        DateTimeValueSyntax time => time.Token!.Text,
                        _ => ((ArraySyntax)value).Items.Select(item => Value(item.Value!)).ToList(),
                    },
                    value.Span.Start.Line + 1
                );

        Fill(root, document.KeyValues);
        foreach (var (names, table, line) in document.Tables.Select(table => (Names(table.Name!), table, table.Span.Start.Line + 1)))
        {
            if (table is TableArraySyntax && Descend(root, names[..^1], line).Table is { } parent)
                (
                    (List<Node>)
                        (parent.TryGetValue(names[^1], out var list) ? list : parent[names[^1]] = new(new List<Node>(), line)).Value!
                ).Add(EmptyTable(line));
            Fill(Descend(root, names, line), table.Items);
        }
        return root;
    }
}
