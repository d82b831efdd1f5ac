using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace MovingEdge.Service.Http;

/// <summary>Decides who may ask: by key where there are keys, and never on behalf of another web page.</summary>
internal sealed class Guard
{
    public const string ReadKeyVariable = "MOVING_EDGE_READ_KEY",
        WriteKeyVariable = "MOVING_EDGE_WRITE_KEY";

    private const int ShortestKey = 16;

    private readonly (byte[] Read, byte[] Write)? keys;

    public Guard(ServiceSetup setup)
    {
        var isLocal = setup.Urls.Split(';').All(url => IsLoopback(Address(url).Host));
        if (isLocal && setup is { ReadKey: null, WriteKey: null })
            return;
        keys =
            setup is { ReadKey: { Length: >= ShortestKey } read, WriteKey: { Length: >= ShortestKey } write } && read != write
                ? (Hash(read), Hash(write))
                : throw new BadInputException(
                    $"{(isLocal ? "A key is set" : $"--urls: {setup.Urls} is not a loopback address")}, so the service needs two different keys of at least {ShortestKey} characters. "
                        + $"Set {ReadKeyVariable} and {WriteKeyVariable}."
                );
    }

    /// <summary>Whether the request may see plans and demand.</summary>
    public bool MayRead(HttpRequest request) => keys is not var (read, write) || (Matches(request, read) | Matches(request, write));

    public void Check(HttpContext context)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        headers.ContentSecurityPolicy =
            "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'; base-uri 'none'";
        (headers.XContentTypeOptions, headers.CacheControl, headers["Cross-Origin-Resource-Policy"]) = (
            "nosniff",
            "no-store",
            "same-origin"
        );

        // Without keys, a page that points its own name at 127.0.0.1 would count as the same origin.
        if (keys is null && !IsLoopback(request.Host.Host))
            throw new Refusal(
                StatusCodes.Status403Forbidden,
                "Without keys, the service answers only to localhost and loopback addresses."
            );
        var isReading = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        if (IsFromAnotherPage(request) && !(isReading && request.Path == "/" && request.Headers["Sec-Fetch-Dest"] == "document"))
            throw new Refusal(StatusCodes.Status403Forbidden, "Requests from other web pages are refused.");

        if (
            keys is not var (_, write)
            || (isReading && (request.Path.Value is "/" or "/healthz" or "/readyz" || request.Path.StartsWithSegments("/assets")))
        )
            return;
        if (!MayRead(request))
        {
            headers.WWWAuthenticate = "Bearer";
            throw new Refusal(StatusCodes.Status401Unauthorized, "Send a key, as Authorization: Bearer KEY.");
        }
        if (!isReading && !Matches(request, write))
            throw new Refusal(StatusCodes.Status403Forbidden, "This key can only read. Send the key to write.");
    }

    private static BindingAddress Address(string url)
    {
        try
        {
            if (
                BindingAddress.Parse(url) is
                { Scheme: "http", PathBase: "", Port: >= 0 and <= IPEndPoint.MaxPort, IsUnixPipe: false } address
            )
                return address;
        }
        catch (FormatException)
        {
            // The refusal below says what to write.
        }
        throw new BadInputException(
            $"--urls: found '{url}', expected an address such as {ServiceSetup.DefaultUrls}. For https, put a proxy in front."
        );
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static bool IsFromAnotherPage(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin" or "none")
        || (
            request.Headers.Origin.ToString() is { Length: > 0 } origin
            && !origin.Split("://")[^1].Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
        );

    // Hashing first makes the comparison take the same time whatever the length.
    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static bool Matches(HttpRequest request, byte[] key) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var given]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(Hash(given), key);
}
