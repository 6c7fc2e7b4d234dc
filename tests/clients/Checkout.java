import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;

/** A checkout with Java's HttpClient and its defaults: hold, order, balance. */
public class Checkout {
    static final HttpClient CLIENT = HttpClient.newHttpClient();

    public static void main(String[] arguments) throws Exception {
        String hold = call("/transactions/hold", """
            {"customerId": "alice", "transactionTime": "%s", "amountToHold": 10}""".formatted(Instant.now()));
        String reference = hold.replaceAll(".*\"holdReference\":\"([^\"]*)\".*", "$1");
        call("/orders", """
            {"customerId": "alice", "orderId": "order-1", "orderDate": "%s", "totalPaid": 90,
             "redemption": {"pointsHoldReference": "%s"}}""".formatted(Instant.now(), reference));
        System.out.println(call("/customers/alice/balance", null));
    }

    static String call(String path, String body) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(System.getenv("GAMEBALL_BASE_URL") + "/api/v4.0/integrations" + path))
            .header("apikey", System.getenv("GAMEBALL_API_KEY"))
            .header("secretkey", System.getenv("GAMEBALL_SECRET_KEY"))
            .header("Content-Type", "application/json");
        if (body != null) request.POST(HttpRequest.BodyPublishers.ofString(body));
        var response = CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() != 200) throw new IllegalStateException(response.body());
        return response.body();
    }
}
